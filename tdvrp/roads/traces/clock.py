"""The times of GPS records, as seconds on the clocks beside the roads."""

import re
from datetime import UTC, datetime, tzinfo

from tdvrp.errors import InputError
from tdvrp.model.local_time import zone_called
from tdvrp.roads.calendar import zone_at
from tdvrp.roads.geometry import Point

EXPECTED = "a time such as 2025-03-31 08:15:00, or Unix time"

_EPOCH = datetime(1970, 1, 1)
_UNIX = re.compile(r"(\d{9,10}(?:\.\d+)?)|(\d{12,13})")
_WRITTEN = re.compile(
    r"(?:(\d{1,4})([-./])(\d\d?)[-./](\d{1,4}),?\s+)?(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?"
    r"\s*([AP]M)?",
    re.I,
)
_UTC_MARK = re.compile(r"\s*(?:UTC|GMT|Z)$")


class TraceClock:
    """Reads times, and moves them to the `zone` of the roads.

    Without a name for that, it is the zone in which the first point lies that needs one.
    """

    def __init__(self, zone: str | None) -> None:
        self._zone = zone_named(zone)

    def read(self, text: str, written_in: tzinfo | None, place: Point) -> tuple[float, object]:
        """Return the local seconds since 1970, and their offset from UTC if that is known.

        A time without an offset is `written_in` a zone, or else local. Raises ValueError for what
        is no time.
        """
        bare = _UTC_MARK.sub("", text)
        readings = _readings(bare)
        if (written_in := readings[0].tzinfo or (written_in if bare == text else UTC)) is not None:
            self._zone = self._zone or zone_at(place)
            if not 1970 < readings[0].year < 9999:
                raise ValueError("a time in another zone needs its date")
            readings = [at.replace(tzinfo=written_in).astimezone(self._zone) for at in readings]
            if readings[0].time() != readings[-1].time():
                raise ValueError("summer time depends on which number is the month")
        return (readings[0].replace(tzinfo=None) - _EPOCH).total_seconds(), readings[0].utcoffset()


def zone_named(name: str | None) -> tzinfo | None:
    """Return the time zone with this name, if one is given."""
    try:
        return None if name is None else zone_called(name)
    except ValueError as error:
        raise InputError(f"timezone: {error}") from None


def _readings(text: str) -> list[datetime]:
    """Return what a time may mean. In a date such as 3/4/2025, either number may be the month."""
    if unix := _UNIX.fullmatch(text):
        return [datetime.fromtimestamp(float(unix[1] or int(unix[2]) / 1000), UTC)]
    if ":" not in text:
        raise ValueError("no time of day")
    try:
        return [datetime.fromisoformat(text)]
    except ValueError:
        if not (written := _WRITTEN.fullmatch(text)):
            return [datetime.strptime(text, "%d %b %Y %H:%M:%S")]
    parts = written.group(1, 3, 4, 5, 6, 7)
    first, second, year, hour, minute, seconds = (int(part or 0) for part in parts)
    if written[8]:
        hour = hour % 12 + 12 * (written[8].upper() == "PM")
    if not written[1]:
        dates = [(1970, 1, 1)]
    elif first > 31:
        dates = [(first, second, year)]
    else:
        year += 2000 * (year < 100)
        orders = [(year, second, first), (year, first, second)][: 1 if written[2] == "." else 2]
        dates = [each for each in orders if each[1] <= 12] or orders
    return [datetime(*each, hour, minute, seconds) for each in dates]
