"""One spelling for all the ways in which people write a name: cases, accents and abbreviations."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

_LETTERS = str.maketrans(
    {
        "ø": "o",
        "ł": "l",
        "đ": "d",
        "ħ": "h",
        "\u0131": "i",
        "æ": "ae",
        "œ": "oe",
        "'": "",
        "\u2019": "",
    }
)
_TOKEN = re.compile(r"\d+(?:[^\W\d_]{1,3}(?![^\W\d_]))?(?:[-/]\d+[a-z]?)*|[^\W\d_]+")
_SAME = {
    "avenue": "av ave avda avenida",
    "boulevard": "bd blvd boul",
    "calle": "c",
    "court": "ct",
    "doctor": "doktor doutor docteur dottor dott",
    "east": "e",
    "highway": "hwy",
    "lane": "ln",
    "north": "n",
    "platz": "pl place plaza piazza praca pza plz",
    "professor": "prof",
    "road": "rd",
    "route": "rte",
    "rua": "r rue",
    "saint": "sankt sint sao san",
    "santa": "sta ste sainte",
    "santo": "sto",
    "square": "sq",
    "travessa": "tv trav",
    "west": "w",
}
_WORDS = {short: word for word, shorts in _SAME.items() for short in shorts.split()}
_FIRST, _LAST = {"st": "saint", "dr": "doctor", "s": "saint"}, {"st": "street", "dr": "drive"}
_ENDINGS = [
    (re.compile(r"(?:str|straat)$"), "strasse"),
    (re.compile(r"(?<=...)pl$"), "platz"),
]
_LEFT_OUT = frozenset("de da do das dos du des del di la le the".split())
_SECOND_LETTER = re.compile(r"(?<=[aou])(?<![aeq]u)e|(?<=s)s")
"""Of a pair that may stand for one, as `ue` does for `ü` and `ss` for `ß`."""


def tokens_of(text: str) -> list[str]:
    """Return the words and numbers of a text, in lower case and without accents."""
    plain = text.casefold()
    if not plain.isascii():
        letters = unicodedata.normalize("NFKD", plain)
        plain = "".join(each for each in letters if not unicodedata.combining(each))
    return _TOKEN.findall(re.sub(r"(?<=\d)\s*([-/])\s*(?=\d)", r"\1", plain.translate(_LETTERS)))


def name_key(words: Sequence[str]) -> str:
    """Return a name in one word, with its abbreviations spelt out. `ü`, `ue` and `u` agree."""
    spelt = []
    for k, word in enumerate(words):
        word = (_LAST if k == len(words) - 1 else _FIRST).get(word, word)
        word = _WORDS.get(word, word)
        for ending, whole in _ENDINGS:
            word = ending.sub(whole, word)
        if word not in _LEFT_OUT or len(words) == 1:
            spelt.append(word)
    return _SECOND_LETTER.sub("", "".join(spelt))


def address_key(text: str) -> tuple[str, ...]:
    """Return an address as its names and numbers, so that its usual spellings agree."""
    runs = groupby(tokens_of(text), key=lambda token: token[0].isdigit())
    return tuple(" ".join(run) if is_number else name_key(list(run)) for is_number, run in runs)


def code_key(text: str) -> str:
    """Return a house number or a postcode without spaces, such as `12a`."""
    return re.sub(r"[^\w/-]", "", text.casefold())


def number_in(house: str) -> int:
    """Return the number with which a house's begins, or 0."""
    digits = re.match(r"\d{1,9}", house)
    return int(digits[0]) if digits else 0
