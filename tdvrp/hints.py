"""Messages about a mistyped word, which name the known word that is nearest to it."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches

from tdvrp.errors import InputError

_LONGEST_WORD = 100  # the comparison takes quadratic time


def nearest(word: object, known: Iterable[str]) -> str | None:
    """The known word that is most like `word`, whatever their case, or None if none is near."""
    by_lower = {other.lower(): other for other in known}
    near = get_close_matches(str(word)[:_LONGEST_WORD].lower(), by_lower, n=1)
    return by_lower[near[0]] if near else None


def suggestion(word: object, known: Iterable[str], prefix: str = "") -> str:
    """The end of a message: "; did you mean 'x'?", or nothing if no known word is near."""
    near = nearest(word, known)
    return "" if near is None else f"; did you mean {prefix + near!r}?"


def hint(word: object, known: Collection[str], prefix: str = "") -> str:
    """The end of a message: the suggestion, or else a list of the known words."""
    return suggestion(word, known, prefix) or f"; known are: {', '.join(known) or 'none'}"


def require_known(word: object, known: Collection[str], place: str) -> None:
    """Refuse a word that is not among `known`. The message begins with `place`."""
    if not isinstance(word, str) or word not in known:
        raise InputError(f"{place}: '{word}' is unknown{hint(word, known)}")
