"""Typed access to one object of VROOM's JSON, with refusals that name the key's whole path."""

from collections.abc import Iterator
from typing import Any, NoReturn

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks.input import MAX_NUMBER
from tdvrp.model.problem import Window


class Fields:
    """An object at `path`, such as `jobs[3]`. It remembers which of its keys were asked for.

    A key that is null counts as absent.
    """

    def __init__(self, data: Any, path: str = "") -> None:
        if not isinstance(data, dict):
            raise InputError(f"{path} must be an object, not {data!r:.40}")
        self.data: dict[str, Any] = {key: value for key, value in data.items() if value is not None}
        self.path = path
        self._unread = dict.fromkeys(self.data)
        self._parts: list[Fields] = []
        self._by_key: dict[str, Fields] = {}

    def __contains__(self, key: str) -> bool:
        return key in self.data

    def name(self, key: str) -> str:
        """The whole path of a key."""
        return f"{self.path}.{key}" if self.path else key

    def refuse(self, key: str, cause: str) -> NoReturn:
        """Blame a key."""
        raise InputError(f"{self.name(key)} {cause}")

    def get(self, key: str, default: Any = None) -> Any:
        """A value of any type. Without a default, the key is required."""
        self._unread.pop(key, None)
        if key not in self.data and default is None:
            self.refuse(key, "is missing")
        return self.data.get(key, default)

    def whole(self, key: str, default: int | None = None, most: float = MAX_NUMBER) -> int:
        """A whole number from 0."""
        return self._whole(key, self.get(key, default), most)

    def limit(self, key: str) -> int | None:
        """A whole number, if it is given."""
        return self.whole(key, most=2**64) if key in self else None

    def wholes(self, key: str) -> tuple[int, ...]:
        """A list of whole numbers, empty by default."""
        return tuple(self._whole(key, value) for value in self._list(key))

    def wholes_by_name(self, key: str) -> dict[str, int]:
        """An object of whole numbers, empty by default."""
        part = self.part(key)
        return {name: part.whole(name) for name in part.data}

    def text(self, key: str, default: str = "") -> str:
        """A string."""
        if not isinstance(value := self.get(key, default), str):
            self.refuse(key, f"must be text, not {value!r:.40}")
        return value

    def flag(self, key: str, default: bool = False) -> bool:
        """A truth value."""
        if not isinstance(value := self.get(key, default), bool):
            self.refuse(key, f"must be true or false, not {value!r:.40}")
        return value

    def point(self, key: str) -> tuple[float, float] | None:
        """A pair [lon, lat], if it is given. A height after them is passed over."""
        if key not in self:
            return None
        point = self._list(key)[:2]
        if len(point) != 2 or not all(type(x) in (int, float) and abs(x) < 1e12 for x in point):
            self.refuse(key, f"must be [lon, lat], not {point!r:.40}")
        return point[0], point[1]

    def window(self, key: str) -> Window | None:
        """A pair [start, end], if it is given."""
        return self._window(key, self.get(key)) if key in self else None

    def windows(self, key: str) -> tuple[Window, ...]:
        """A list of such pairs, in the order of time."""
        return tuple(sorted(self._window(key, pair) for pair in self._list(key)))

    def part(self, key: str) -> "Fields":
        """An object, empty by default."""
        if key not in self._by_key:
            self._by_key[key] = Fields(self.get(key, {}), self.name(key))
            self._parts.append(self._by_key[key])
        return self._by_key[key]

    def parts(self, key: str) -> list["Fields"]:
        """A list of objects, empty by default."""
        parts = [Fields(data, f"{self.name(key)}[{k}]") for k, data in enumerate(self._list(key))]
        self._parts += parts
        return parts

    def unread(self) -> Iterator[tuple[str, str]]:
        """Each key that nobody asked for, here or further in, with its whole path."""
        yield from ((key, self.name(key)) for key in self._unread)
        for part in self._parts:
            yield from part.unread()

    def _list(self, key: str) -> list[Any]:
        if not isinstance(values := self.get(key, []), list):
            self.refuse(key, f"must be a list, not {values!r:.40}")
        return values

    def _whole(self, key: str, value: Any, most: float = MAX_NUMBER) -> int:
        if type(value) is not int or not 0 <= value <= most:
            self.refuse(key, f"has {value!r:.40}, but needs a whole number from 0 to {most:,.0f}")
        return value

    def _window(self, key: str, pair: Any) -> Window:
        if not isinstance(pair, list) or len(pair) < 2:
            self.refuse(key, f"has {pair!r:.40}, but a time window is [start, end]")
        opens, closes = (self._whole(key, time) for time in pair[:2])
        if opens > closes:
            self.refuse(key, f"ends at {closes}, before it starts at {opens}")
        return opens, closes
