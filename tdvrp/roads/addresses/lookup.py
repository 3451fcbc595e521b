"""Looking addresses up on a map, whose gazetteer is kept with its prepared roads."""

from collections.abc import Iterable
from pathlib import Path

from tdvrp.roads.addresses.finding import AddressFinder
from tdvrp.roads.addresses.gazetteer import Gazetteer, build_gazetteer
from tdvrp.roads.addresses.matches import AddressMatch
from tdvrp.roads.addresses.spelling import address_key
from tdvrp.roads.keeping.folder import files_digest
from tdvrp.roads.keeping.maps import Maps
from tdvrp.roads.notes import tell
from tdvrp.roads.prepared import folder_of


def look_up(
    path: Path,
    addresses: Iterable[str],
    kept: Iterable[AddressMatch] = (),
    maps: Maps | None = None,
) -> list[AddressMatch]:
    """Return the match of each address: the `kept` one in any spelling, or else the map's."""

    def build() -> Gazetteer:
        tell(f"reading the addresses of {path.name}")
        return build_gazetteer(path)

    def find(address: str) -> AddressMatch:
        if match := known.get(address_key(address)):
            return match._replace(address=address)
        finder = folder.opened(
            "finder", lambda: AddressFinder(folder.kept("gazetteer", Gazetteer, build))
        )
        return finder.find(address)

    folder = folder_of(path, files_digest([path]), maps or Maps.in_use())
    known = {address_key(each.address): each for each in kept if each.match == "kept"}
    return list(map(find, addresses))
