"""Which keys of travel go together."""

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading

EXTRAS = ("km", "km_at", "tolls", "tolls_at")
SOURCES = {
    "minutes": ("profile", *EXTRAS),
    "seconds": ("profile", *EXTRAS),
    "minutes_at": EXTRAS,
    "speed_kmh": ("detour", "profile", "tolls", "tolls_at"),
    "matrix": ("tolls", "tolls_at"),
    "map": (
        "speeds",
        "traffic",
        "traces",
        "timezone",
        "kinds",
        "addresses",
        "max_snap_meters",
        "arcs",
    ),
}
"""The keys of which one gives the driving times, and the keys that may go with each."""


def inherited(own: Entry, general: Entry) -> Entry:
    """A vehicle's travel, with each key of the problem's that it does not replace or rule out."""
    source = next(filter(own.gives, SOURCES), None)
    replaced = {key.removesuffix("_at") for key in own}
    kept = [
        key
        for key in general
        if key.removesuffix("_at") not in replaced and (source is None or key in SOURCES[source])
    ]
    merged = Entry(own.node.holding({key: general.at(key) for key in kept} | own.node.value))
    merged.update({key: general[key] for key in kept} | own)
    return merged


def source_of(keys: Entry, reading: Reading) -> str | None:
    """The key that gives the driving times; None if there is a fault."""
    given = [key for key in SOURCES if keys.gives(key)]
    if len(given) != 1:
        found = f", not {' and '.join(given)}" if given else ""
        reading.fault(keys.node, f"give exactly one of {', '.join(SOURCES)}{found}")
        return None
    for key in keys:
        if key != given[0] and key not in SOURCES[given[0]]:
            reading.fault(keys.at(key), f"{key!r} does not go with {given[0]!r}")
        elif key.endswith("_at") and key.removesuffix("_at") in keys:
            reading.fault(keys.at(key), f"give {key!r} or {key.removesuffix('_at')!r}, not both")
        elif (key.endswith("_at") or key == "profile") and not keys.at(key).value:
            reading.fault(keys.at(key), "this needs at least one time")
    return given[0] if given[0] in keys else None
