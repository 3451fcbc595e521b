"""Numbers with decimal points or commas, and with marks between the thousands."""

import re
from collections.abc import Iterable
from typing import NamedTuple

LARGEST = 1e15
PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?")
GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([.,'\u2019\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
TWOFOLD = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
FRACTION = re.compile(r"[-+]?[\d.,]*\d([.,])\d+")
ASCII_SIGNS = str.maketrans("\u2212\uff0d\uff0e\uff0c", "--.,")
"""For the minus sign, and the full-width signs of East Asian keyboards."""


class Notation(NamedTuple):
    """The decimal mark of some numbers. If it is `certain`, the other mark groups thousands."""

    mark: str = "."
    certain: bool = False


def notation_of(cells: Iterable[str], otherwise: Notation) -> Notation:
    """The notation that these cells prove, if they prove one."""
    marks = {
        found[1]
        for cell in cells
        if (found := FRACTION.fullmatch(cell))
        and cell.count(found[1]) == 1
        and not TWOFOLD.fullmatch(cell)
    }
    return Notation(marks.pop(), certain=True) if len(marks) == 1 else otherwise


def parse_number(text: str, notation: Notation) -> float:
    """The number in `text`. Raises ValueError if there is none, or if there could be two."""
    bare = text.translate(ASCII_SIGNS).strip("$€£¥ \N{NO-BREAK SPACE}")
    if (twofold := TWOFOLD.fullmatch(bare)) and twofold[1] != notation.mark:
        whole = bare.replace(twofold[1], "")
        if notation.certain:
            return float(whole)
        raise ValueError(
            f"{text!r} is ambiguous: {twofold[1]!r} may mark the thousands or the decimals; "
            f"write {whole} or {bare}0"
        )
    if PLAIN.fullmatch(bare):
        number = float(bare.replace(",", "."))
    elif grouped := GROUPED.fullmatch(bare):
        number = float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    else:
        raise ValueError(f"{text!r} is not a number")
    if abs(number) > LARGEST:
        raise ValueError(f"{text!r} is larger than the limit of {LARGEST:g}")
    return number
