"""The firm's extra columns: what their headings mean, and which of them drivers may see.

A heading is known only if all of it is made of known words, so `Customer margin` is no name and
`E-mail address` no place. Words may run together, as they do in `Lieferadresse` or `phoneNo`.
"""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Literal

from tdvrp.hints import hint
from tdvrp.model.plan import Plan, Stop
from tdvrp.model.problem import Item, Location, Problem, Vehicle
from tdvrp.warning import warn

Meaning = Literal["phone", "note", "address", "address part", "name"]

_WORDS: dict[Meaning, str] = {
    "phone": "phone telephone tel telefon telefono telefone telefoon mobile mobil cell handy "
    "portable movil cellulare whatsapp",
    "note": "note notes instruction instructions remark remarks comment comments description "
    "notiz notizen bemerkung bemerkungen hinweis hinweise kommentar remarque remarques "
    "commentaire nota notas observaciones opmerking opmerkingen",
    "address": "address adress adresse adres anschrift direccion indirizzo endereco morada "
    "street strasse straat rue calle via",
    "address part": "house haus huis postcode postalcode zip zipcode plz postleitzahl codepostal "
    "codigopostal city town village suburb ort stadt ville ciudad citta plaats woonplaats country "
    "building floor apartment etage",
    "name": "name surname nom prenom nombre nome naam vorname nachname customer client cliente "
    "kunde klant company firma recipient consignee sender empfanger empfaenger destinataire "
    "contact kontakt ansprechpartner patient passenger driver fahrer chauffeur plate kennzeichen",
}
"""Of several meanings the first counts: `Customer phone` is a phone number."""

_FURTHER_WORDS = (
    "delivery pickup collection shipping ship to for of and und de du first last full special "
    "site store shop person line number no nr nummer numero liefer abhol kunden livraison entrega "
    "license licence customers"
)
_LONGEST_HEADING = 60


def _any_of(words: str) -> str:
    return "|".join(sorted(words.split(), key=len, reverse=True))


@cache
def _heading() -> re.Pattern[str]:
    """Return the pattern of a known heading, with a group for each meaning."""
    meanings = "|".join(f"({_any_of(words)})" for words in _WORDS.values())
    return re.compile(f"(?:{meanings}|{_any_of(_FURTHER_WORDS)}|[0-9])+")


@lru_cache(maxsize=1024)
def meaning_of(heading: str) -> Meaning | None:
    """Return what a column holds, as far as its heading tells."""
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", heading.casefold())))
    if len(letters) > _LONGEST_HEADING or not (match := _heading().fullmatch(letters)):
        return None
    return next((kind for kind, word in zip(_WORDS, match.groups(), strict=True) if word), None)


def driver_columns(problem: Problem, plan: Plan) -> set[str]:
    """Return the headings that drivers may see. A listed one that nothing has gets a warning."""
    stops = (stop for tour in plan.tours for stop in tour.stops)
    owners: tuple[Item | Location | Vehicle | Stop, ...]
    owners = (*problem.items, *problem.locations, *problem.vehicles, *stops)
    headings = {heading for owner in owners for heading in owner.extra}
    if problem.driver_columns is None:
        return {heading for heading in headings if meaning_of(heading)}
    shown = set()
    for listed in problem.driver_columns:
        if not (same := {each for each in headings if _folded(each) == _folded(listed)}):
            warn(f"driver_columns: there is no column '{listed}'{hint(listed, headings)}")
        shown |= same
    return shown


def _folded(heading: str) -> list[str]:
    return unicodedata.normalize("NFC", heading).casefold().replace("_", " ").split()


def address_in(columns: Mapping[str, str]) -> str:
    """Return the postal address that these columns spell out, or nothing without a street."""
    kinds = [(meaning_of(heading), text) for heading, text in columns.items() if text]
    streets = [text for kind, text in kinds if kind == "address" and "@" not in text]
    parts = [text for kind, text in kinds if kind == "address part"]
    return ", ".join(dict.fromkeys(streets + parts)) if streets else ""


def rule_columns(item: Item) -> dict[str, str]:
    """Return an item's group and priority, where it has them."""
    columns = {"group": None if item.visit or item.part else item.group, "priority": item.priority}
    return {name: str(value) for name, value in columns.items() if value}


def item_columns(problem: Problem, item: Item) -> dict[str, str]:
    """Return the extra columns of an item and of its locations."""
    columns: dict[str, str] = {}
    for place in (item.pickup, item.delivery) if problem.locations else ():
        columns |= {} if place is None else problem.locations[place].extra
    return columns | rule_columns(item) | dict(item.extra)
