"""Giving locations and items that have only a street address their coordinates, from the map.

An address is shown as any other extra column is. So it is kept among those, and found there.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from tdvrp.formats.problem_file.address_keys import ADDRESS_KEYS, MATCH
from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Node, Reading
from tdvrp.formats.problem_file.parsing.values import NamedPlace
from tdvrp.formats.problem_file.sheets.entries import read_entries
from tdvrp.formats.tables.text import fold
from tdvrp.model.wording import listing
from tdvrp.roads.addresses.matches import NOTE, AddressMatch, warn_of_doubts


class _Wanted(NamedTuple):
    """A location's entry, and the address that is to give it its coordinates."""

    location: Entry
    address: str


def locate_addresses(
    travel: Entry, locations: list[Entry], items: list[Entry], reading: Reading
) -> list[AddressMatch]:
    """Fill in the coordinates, add a location for each item's address, and return all matches.

    A location whose address is not found stays without coordinates, and has the reason as a note.
    """
    for entry in (*locations, *items):
        _keep_as_extra(entry)
    if "map" not in travel:
        for entry in items:
            if _address(entry, "address") and not any(
                map(entry.gives, ("pickup", "delivery", "lat"))
            ):
                reading.fault(entry.node, "to look its address up, give a 'map' under 'travel'")
        return []
    placed = {entry.get("id") for entry in locations if entry.gives("lat")}
    places = [entry[key] for entry in items for key in ("pickup", "delivery") if key in entry]
    placed |= {place.id for place in places if place.point}
    unplaced = [entry for entry in locations if entry.get("id") not in placed]
    wanted = [_Wanted(entry, text) for entry in unplaced if (text := _address(entry, "address"))]
    placed |= {each.location.get("id") for each in wanted}
    wanted += _of_items(items, locations, placed, reading)
    matches = _kept(travel, reading)
    if wanted:
        with reading.noting():
            matches = _matched(wanted, matches, travel, reading)
    return matches


def _keep_as_extra(entry: Entry) -> None:
    if given := {key: entry.pop(key) for key in ADDRESS_KEYS if key in entry}:
        entry["extra"] = entry.get("extra", {}) | given


def _address(entry: Entry, key: str) -> str:
    texts = [text for name, text in entry.get("extra", {}).items() if fold(name) == key]
    return " ".join(texts[-1].split()) if texts else ""


def _of_items(
    items: list[Entry], locations: list[Entry], placed: set[Any], reading: Reading
) -> Iterator[_Wanted]:
    """Point each stop that has an address and no coordinates to a location, which may be new."""
    listed = {entry.get("id"): entry for entry in locations}
    first: dict[str, str] = {}
    for item in items:
        texts = {action: _address(item, f"{action}_address") for action in ("pickup", "delivery")}
        own = "pickup" if item.gives("pickup") and not item.gives("delivery") else "delivery"
        own = own if not texts["delivery"] else "delivery"
        texts[own] = texts[own] or _address(item, "address")
        for action, text in texts.items():
            place = item.get(action) or NamedPlace(text, None, item.node)
            if not text or place.point or place.id in placed:
                continue
            item[action], name = place, str(place.id)
            if name not in first:
                if name not in listed:
                    listed[name] = Entry(place.node.holding({}))
                    listed[name]["id"] = name
                    locations.append(listed[name])
                first[name] = text
                yield _Wanted(listed[name], text)
            elif fold(first[name]) != fold(text):
                reading.fault(
                    place.node, f"{name!r} is at {text!r} here, but at {first[name]!r} above"
                )


def _kept(travel: Entry, reading: Reading) -> list[AddressMatch]:
    """Return the rows of the user's table that have coordinates."""
    node: Node | None = travel.get("addresses")
    entries = (node and read_entries(node, MATCH, reading)) or []
    others = {name for entry in entries for name in entry.get("extra", {})}
    if node and others and not any(e.gives("lat") or e.gives("lon") for e in entries):
        reading.fault(
            node, f"no row has 'lat' and 'lon'; name them among {listing(sorted(others))}"
        )
    rows = []
    for entry in entries:
        _keep_as_extra(entry)
        if entry.gives("lat") != entry.gives("lon"):
            reading.fault(entry.node, "an address needs both 'lat' and 'lon', or neither")
        elif entry.gives("lat") and not _address(entry, "address"):
            reading.fault(entry.node, "these coordinates need their 'address'")
        elif (text := _address(entry, "address")) and "lat" in entry and "lon" in entry:
            rows.append(
                AddressMatch(text, entry["lat"], entry["lon"], "kept", entry.get("found", ""))
            )
    return rows


def _matched(
    wanted: list[_Wanted], kept: list[AddressMatch], travel: Entry, reading: Reading
) -> list[AddressMatch]:
    """Place the wanted locations. Returns their matches, and then the other kept ones."""
    from tdvrp.roads.addresses.lookup import look_up
    from tdvrp.roads.notes import reporting_to

    texts = list(dict.fromkeys(each.address for each in wanted))
    with reporting_to(reading.progress):
        found = dict(
            zip(texts, look_up(reading.locate(travel["map"])[0], texts, kept), strict=True)
        )
    for location, text in wanted:
        match = found[text]
        if match.lat is not None:
            location["lat"], location["lon"] = match.lat, match.lon
        if match.note:
            location["extra"] = location.get("extra", {}) | {NOTE: match.note}
    warn_of_doubts(list(found.values()))
    return [*found.values(), *(row for row in kept if row.address not in found)]
