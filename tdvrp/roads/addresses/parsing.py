"""The ways in which a typed address can be divided into street, number, postcode and town.

Countries order these differently, and people leave out commas. So every run of words that could be
a whole street name is tried, and the map decides among them.
"""

import re
from collections.abc import Callable, Container, Iterator
from typing import NamedTuple

from tdvrp.roads.addresses.spelling import name_key, tokens_of

_BREAK = ","
_MOST_TOKENS, _MOST_TOWN_WORDS = 30, 5
_NUMBER_WORDS = frozenset("nr no num numero hausnummer hausnr".split())
_SUFFIXES = re.compile(r"[a-z]|bis|ter")
_ASIDES = frozenset(
    "apt apartment flat floor unit suite top og eg ug stock etage whg andar esq dto piso".split()
)
_COUNTRY_CODE = re.compile(r"\b[A-Za-z]{1,2}-(?=\d{4})")
_LIKE_POSTCODE = re.compile(r"\d{4,6}(?:-\d{3,4})?")


class Parse(NamedTuple):
    """One reading. `street` and `town` are `name_key`s, and `rest` has the words that are left."""

    street: str
    number: str
    postcode: str
    town: str
    rest: tuple[str, ...]


def parses(text: str, postcodes: Container[str], town_of: Callable[[str], str]) -> list[Parse]:
    """Return the readings of an address. `town_of` gives the town that a key means, if any."""
    tokens = _tokens(text, postcodes)

    def town_in(words: list[str]) -> str:
        return town_of(name_key(words)) if 0 < len(words) <= _MOST_TOWN_WORDS else ""

    found = []
    for start, end in _street_spans(tokens, town_in):
        around = [*tokens[:start], _BREAK, *tokens[end:]]
        number = _take_number(around, start, postcodes)
        postcode = next((t for t in around if t in postcodes), "") or next(
            filter(_LIKE_POSTCODE.fullmatch, around), ""
        )
        town, rest = _town_and_rest(around, town_in)
        found.append(Parse(name_key(tokens[start:end]), number, postcode, town, rest))
    return found


def _tokens(text: str, postcodes: Container[str]) -> list[str]:
    """Return words, numbers and breaks. A postcode or a number with its letter is one token."""
    tokens: list[str] = []
    for part in re.split(r"[,;\n|()]", _COUNTRY_CODE.sub("", text)):
        words = _with_postcodes(part, postcodes)
        if _ASIDES.intersection(words[:2]):
            continue
        for k, word in enumerate(words):
            follows_number = k > 0 and words[k - 1].isdigit() and words[k - 1] not in postcodes
            if word in _ASIDES and k >= 2:
                break
            if follows_number and _is_suffix(words, k):
                tokens[-1] += word
            elif word not in _NUMBER_WORDS or not "".join(words[k + 1 : k + 2])[:1].isdigit():
                tokens.append(word)
        tokens.append(_BREAK)
    return tokens[:_MOST_TOKENS]


def _is_suffix(words: list[str], k: int) -> bool:
    """Return whether a word after a number belongs to that, unlike those of `5 N Main St`."""
    if k == 1 and len(words) > 2 and len(words[k]) == 1:
        return words[k] in "abd" and words[2] not in ("st", "street")
    return bool(_SUFFIXES.fullmatch(words[k]))


def _with_postcodes(part: str, postcodes: Container[str]) -> list[str]:
    """Return the tokens of a text, in which a known postcode such as `SW1A 1AA` is one."""
    words = tokens_of(part)
    for length in (4, 3, 2):
        for k in range(len(words) - length + 1):
            if (code := "".join(words[k : k + length])) in postcodes and not code.isdigit():
                return [*words[:k], code, *words[k + length :]]
    return words


def _is_word(token: str) -> bool:
    return token.isalpha()


def _street_spans(
    tokens: list[str], town_in: Callable[[list[str]], str]
) -> Iterator[tuple[int, int]]:
    """Yield the runs that border on a break, a number or a town at each end."""

    def words_from(position: int, step: int) -> list[str]:
        words = []
        while 0 <= position < len(tokens) and _is_word(tokens[position]):
            words.append(tokens[position])
            position += step
        return words[::step]

    def is_border(words: list[str]) -> bool:
        return not words or bool(town_in(words))

    starts = [k for k in range(len(tokens)) if is_border(words_from(k - 1, -1))]
    ends = [k for k in range(1, len(tokens) + 1) if is_border(words_from(k, 1))]
    for start in starts:
        for end in ends:
            run = tokens[start:end]
            if _BREAK not in run and any(map(_is_word, run)):
                yield start, end


def _take_number(around: list[str], street: int, postcodes: Container[str]) -> str:
    """Remove and return the house number: the token after the street, or else before it."""
    after = next((k for k in range(street + 1, len(around)) if around[k] != _BREAK), None)
    before = next((k for k in range(street - 1, -1, -1) if around[k] != _BREAK), None)
    options = [k for k in (after, before) if k is not None and around[k][0].isdigit()]
    options = [k for k in options if around[k] not in postcodes]
    options.sort(key=lambda k: bool(_LIKE_POSTCODE.fullmatch(around[k])))
    if not options or (
        abs(options[0] - street) > 1 and _LIKE_POSTCODE.fullmatch(around[options[0]])
    ):
        return ""
    number, around[options[0]] = around[options[0]], _BREAK
    return number


def _town_and_rest(
    around: list[str], town_in: Callable[[list[str]], str]
) -> tuple[str, tuple[str, ...]]:
    """Return the first town among the other words, the longest name first, and what is left."""
    text = " ".join(token if _is_word(token) else _BREAK for token in around)
    town, rest = "", []
    for words in map(str.split, text.split(_BREAK)):
        length = next((n for n in range(len(words), 0, -1) if town_in(words[:n])), 0)
        town = town or town_in(words[:length])
        rest += words[length:]
    return town, tuple(rest)
