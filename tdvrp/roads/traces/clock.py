"""The times of GPS records, as seconds on the local clock."""

import re
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from tdvrp.errors import InputError

EXPECTED = "a time such as 2025-03-31 08:15:00, or Unix time"

_EPOCH = datetime(1970, 1, 1)
_UNIX = re.compile(r"(\d{9,10}(?:\.\d+)?)|(\d{12,13})")
_WRITTEN = re.compile(
    r"(?:(\d{1,4})[-./](\d\d?)[-./](\d{1,4}),?\s+)?(\d\d?):(\d\d)(?::(\d\d))?\s*([AP]M)?", re.I
)


class Clock:
    """Reads times. One that names its offset is moved to `zone`, or else taken as it is written.

    `saw_utc` says whether a time in UTC had to be taken for local time.
    """

    def __init__(self, zone: str | None) -> None:
        self.saw_utc = False
        try:
            self.zone = None if zone is None else ZoneInfo(zone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise InputError(
                f"timezone: {zone!r:.60} is unknown; expected a name such as Europe/Lisbon"
            ) from None

    def seconds(self, text: str) -> float:
        """The local seconds since 1970. Raises ValueError for what is no time."""
        moment = _moment(text)
        if moment.tzinfo is not None:
            if self.zone is None:
                self.saw_utc |= moment.utcoffset() == timedelta(0)
            elif 1 < moment.year < 9999:
                moment = moment.astimezone(self.zone)
            moment = moment.replace(tzinfo=None)
        return (moment - _EPOCH).total_seconds()


def _moment(text: str) -> datetime:
    if unix := _UNIX.fullmatch(text):
        return datetime.fromtimestamp(float(unix[1] or int(unix[2]) / 1000), UTC)
    if ":" not in text:
        raise ValueError("no time of day")
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        if not (written := _WRITTEN.fullmatch(text)):
            raise
    day, month, year, hour, minute, second = (int(part or 0) for part in written.groups()[:6])
    if day > 31:
        day, year = year, day
    if month > 12:  # the date only tells days apart, so the order of day and month is immaterial
        day, month = month, day
    if written[7]:
        hour = hour % 12 + 12 * (written[7].upper() == "PM")
    return datetime(year or 1970, month or 1, day or 1, hour, minute, second)
