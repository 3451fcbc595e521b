"""Decides by which clocks a problem file's times are read, and when its time 0 is.

With `timezone`, clock times are local and times with an offset are converted. Without it, the
offsets in the file must leave no doubt about the local clock, unless nothing depends on that.
"""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta, timezone, tzinfo

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading
from tdvrp.formats.problem_file.times.clock import Moment
from tdvrp.model.local_time import LocalTime, zone_called

ADVICE = "name the local clock at the top of the problem, as in 'timezone: Europe/Berlin'"


def zone_name(top: Entry) -> str | None:
    """Return the file's `timezone`, which may also stand beside its map."""
    name: str | None = top.get("timezone") or top.get("travel", {}).get("timezone")
    return name


def local_time_of(top: Entry, starts: Sequence[Moment], reading: Reading) -> LocalTime:
    """Return the clocks of a file whose shifts have these `starts`, once all its times are read.

    Time 0 is midnight of the first day, by the offset that holds as the first shift starts. So
    times equal what the clocks show, unless the clocks change during the shifts.
    """
    dated = [start for start in starts if start.date] or [moment for moment, _ in reading.dates]
    zone = _named_zone(top, reading) or _stated_zone(top, dated, reading)
    if "date" not in top and not dated:
        return LocalTime(None, zone)
    day = top["date"].date() if "date" in top else min(_day(moment, zone) for moment in dated)
    midnight = datetime.combine(day, time())
    if zone is None:
        return LocalTime(midnight)
    local = LocalTime(midnight, zone)
    written = (s.stated if s.date else midnight + timedelta(seconds=s.seconds) for s in starts)
    first = min(map(local.time, written), default=0.0)
    offset = local.moment(first).utcoffset() or timedelta()
    has_offsets = any(moment.offset is not None for moment, _ in reading.dates)
    if has_offsets or offset != zone.utcoffset(midnight):
        return LocalTime(midnight.replace(tzinfo=timezone(offset)), zone)
    return local


def check_local(moment: Moment, zone: tzinfo | None) -> None:
    """Raise ValueError for a date and time without an offset that the clocks skip or repeat."""
    if zone is None or moment.date is None or moment.offset is not None:
        return
    first, second = (moment.stated.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    earlier, later = (each.isoformat(timespec="minutes") for each in (first, second))
    if first.timestamp() > second.timestamp():
        raise ValueError(f"in {zone}, the clocks skip {moment.stated:%Y-%m-%d %H:%M}")
    if first.timestamp() < second.timestamp():
        raise ValueError(f"in {zone}, the clocks show this time twice; write {earlier} or {later}")


def _named_zone(top: Entry, reading: Reading) -> tzinfo | None:
    if (name := zone_name(top)) is None:
        return None
    if top.get("travel", {}).get("timezone", name) != name:
        reading.fault(top["travel"].at("timezone"), f"the 'timezone' at the top is {name}")
    zone = zone_called(name)
    for moment, node in reading.dates:
        try:
            check_local(moment, zone)
        except ValueError as error:
            reading.fault(node, str(error))
    return zone


def _stated_zone(top: Entry, starts: Sequence[Moment], reading: Reading) -> tzinfo | None:
    """Return the offset of the first start. Note a fault if clock times may be in another."""
    zoned = [(moment, node) for moment, node in reading.dates if moment.offset is not None]
    if not zoned:
        return None
    travel = top.get("travel", {})
    local = reading.local or next((travel.at(k) for k in ("map", "matrix") if k in travel), None)
    odd = [node for moment, node in zoned if not moment.offset]
    cause = "this time is in UTC"
    if not odd:
        odd = [node for moment, node in zoned if moment.offset != zoned[0][0].offset]
        cause = f"this time has another offset than {zoned[0][1].place}"
    if odd and local and not top.gives("timezone"):
        reading.fault(odd[0], f"{cause}, but {local.place} goes by the local clock; {ADVICE}")
    stated = [start.stated for start in starts if start.offset is not None]
    return min(stated, default=zoned[0][0].stated).tzinfo


def _day(moment: Moment, zone: tzinfo | None) -> date:
    assert moment.date is not None
    return (moment.date if moment.offset is None else moment.stated.astimezone(zone)).date()
