"""What became of each address: a row of the table that users can correct and keep."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from tdvrp.warning import warn

NOTE = "address_note"
"""The extra column of a location that has the `note` of its match."""


class AddressMatch(NamedTuple):
    """An address as it was typed, and where it lies, if that is known.

    `found` has the map's address with any doubt, or for one that is not placed, the candidates.
    """

    address: str
    lat: float | None
    lon: float | None
    match: Literal["exact", "unsure", "kept", "ambiguous", "unknown"]
    found: str = ""

    @property
    def note(self) -> str:
        """Why the address is not placed, or why its place is unsure. Otherwise it is empty."""
        if self.lat is not None:
            return f"taken for {self.found}" if self.match == "unsure" else ""
        if self.match == "ambiguous":
            return f"the address {self.address!r} could be {self.found}"
        nearest = f"; the nearest matches are {self.found}" if self.found else ""
        return f"the address {self.address!r} is not on the map{nearest}"


def warn_of_doubts(matches: Sequence[AddressMatch]) -> None:
    """Warn of the addresses that are not placed, and of those whose place is unsure."""
    lost = [each for each in matches if each.lat is None]
    unsure = [each for each in matches if each.match == "unsure"]
    for doubtful, what in ((lost, "not placed"), (unsure, "placed with some doubt")):
        if doubtful:
            count = f"{len(doubtful):,} of {len(matches):,} addresses"
            warn(
                f"{count} {'is' if len(doubtful) == 1 else 'are'} {what}, such as "
                f"{doubtful[0].address!r}. The results list them in addresses.csv: correct a copy, "
                "and name it as 'addresses' under 'travel'"
            )
