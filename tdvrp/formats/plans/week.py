"""Stored plans of several days have the user's own ids, beside a `day` and a `visit`."""

from collections.abc import Iterator
from typing import Any

from tdvrp.model.week.names import at_visit, on_day, split_day, split_visit

Record = dict[str, Any]


def to_own_ids(document: Record) -> None:
    """Move the day and the visit out of the names in a `solution.json`."""
    for tour in document["tours"]:
        vehicle, day = split_day(tour["vehicle"])
        if day is not None:
            named = {"name": split_day(tour["name"])[0]} if "name" in tour else {}
            tour.update(vehicle=vehicle, **named, day=day)
            tour["stops"] = tour.pop("stops")  # so that they stay last
    for record in about_items(document):
        item, visit = split_visit(record["item"])
        record.update({} if visit is None else {"item": item, "visit": visit})


def from_own_ids(document: Record) -> None:
    """Undo `to_own_ids`. What is of the wrong form is left for the reader to refuse."""
    for tour in _records(document, "tours"):
        for key in ("vehicle", "name") if tour.get("day") is not None else ():
            if isinstance(tour.get(key), str):
                tour[key] = on_day(tour[key], tour["day"])
    for record in about_items(document):
        if record.get("visit") is not None:
            record["item"] = at_visit(record["item"], record["visit"])


def about_items(document: Record) -> Iterator[Record]:
    """Yield the stops, the unserved items and the changes of a `solution.json`."""
    stops = [stop for tour in _records(document, "tours") for stop in _records(tour, "stops")]
    records = (*stops, *_records(document, "unserved"), *_records(document, "changes"))
    return (record for record in records if isinstance(record.get("item"), str))


def _records(record: Record, key: str) -> list[Record]:
    values = record.get(key)
    return [each for each in values if isinstance(each, dict)] if isinstance(values, list) else []
