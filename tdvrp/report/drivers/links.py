"""Links that a driver taps: to call a number, and to navigate to a stop."""

import re
from collections.abc import Iterator
from urllib.parse import quote_plus

from tdvrp.report.geometry import Point

_BETWEEN_NUMBERS = re.compile(r"(\s*(?:,\s|[;|\n])\s*|\s+or\s+|\s+oder\s+)")
_LABELLED = re.compile(r"[^\d+(]*(.*\d)\D*", re.DOTALL)
_NATIONAL = re.compile(r"[\d\s()/.\N{HYPHEN}-\N{EM DASH}-]+")
_FEWEST_DIGITS, _MOST_DIGITS = 5, 13
_LONGEST_CELL = 200


def calls(text: str) -> Iterator[tuple[str, str | None]]:
    """Split a cell of phone numbers into pieces of text, each with the link that dials it."""
    for piece in _BETWEEN_NUMBERS.split(text) if len(text) <= _LONGEST_CELL else [text]:
        number = _LABELLED.fullmatch(piece[:_LONGEST_CELL])
        yield piece, number and _call(number[1])


def _call(number: str) -> str | None:
    """Return a `tel:` link, or None rather than one that may ring the wrong person.

    A national number is dialled as it stands, as the driver's phone knows its country.
    """
    digits = re.sub(r"\D", "", number)
    if number.lstrip("( ").startswith(("+", "00")):
        import phonenumbers

        try:
            parsed = phonenumbers.parse(re.sub(r"^[( ]*00", "+", number))
        except phonenumbers.NumberParseException:
            return None
        if not phonenumbers.is_possible_number(parsed):
            return None
        plain = phonenumbers.format_number(parsed, phonenumbers.PhoneNumberFormat.E164)
        return f"tel:{plain};ext={parsed.extension}" if parsed.extension else f"tel:{plain}"
    if not _NATIONAL.fullmatch(number) or "(0)" in number.lstrip()[1:]:
        return None  # the latter follows a country code whose + a spreadsheet has dropped
    return f"tel:{digits}" if _FEWEST_DIGITS <= len(digits) <= _MOST_DIGITS else None


def navigation(point: Point | None, address: str) -> str | None:
    """Return a link to Google Maps, which phones open in their app. The point comes first."""
    goal = "{:.6f}%2C{:.6f}".format(*point) if point else quote_plus(address, errors="replace")
    return f"https://www.google.com/maps/dir/?api=1&destination={goal}" if goal else None
