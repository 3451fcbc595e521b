"""What OpenStreetMap's tags mean for one kind of vehicle."""

import re
from collections.abc import Callable
from enum import IntEnum

from tdvrp.roads.config import VehicleKind
from tdvrp.roads.osm.extract import FERRY, Tags

KMH_PER_MPH = 1.609344

_PERMITS = {"yes", "designated", "permissive", "official", "discouraged", "optional_sidepath"}
_SILENT = {"unknown", "variable", ""}
_KMH = dict.fromkeys(("", "km/h", "kmh", "kph", "kmph"), 1.0) | {"mph": KMH_PER_MPH, "knots": 1.852}
_TONNES = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.90718474, "lt": 1.016047, "lbs": 0.00045359237}
_METERS = {"": 1.0, "m": 1.0, "metre": 1.0, "metres": 1.0, "cm": 0.01, "ft": 0.3048}
LIMITS = {
    "maxweight": ("tonnes", _TONNES),
    "maxweightrating": ("tonnes", _TONNES),
    "maxaxleload": ("axle_load", _TONNES),
    "maxheight": ("height", _METERS),
    "maxwidth": ("width", _METERS),
    "maxlength": ("length", _METERS),
}
"""For each key of a limit, the attribute of a `VehicleKind` that it limits, and its units."""

_FOOTWAYS = ("footway", "pedestrian", "path", "cycleway", "passenger")
_ZONES = {"walk": 7.0, "living_street": 7.0, "bicycle_road": 30.0, "urban": 50.0}
_QUANTITY = re.compile(r"(\d+(?:[.,]\d+)?)\s*([a-z/]*)")
_ISO_DURATION = re.compile(r"PT(?:(\d{1,4})H)?(?:(\d{1,4})M)?(?:(\d{1,6})S)?")
_DURATION = re.compile(r"(?:(\d{1,4}):)?(\d{1,4})(?::(\d\d))?")
_OBSTACLES = {
    ("highway", "traffic_signals"): "traffic_signals",
    ("highway", "stop"): "stop",
    ("highway", "give_way"): "give_way",
    ("barrier", "toll_booth"): "toll_booth",
    **{("barrier", f"{kind}gate"): "gate" for kind in ("", "lift_", "swing_", "sliding_")},
}
_FEET = re.compile(r"(\d+)\s*'\s*(?:(\d+(?:\.\d+)?)\s*\")?")


class Access(IntEnum):
    """A `LOCAL` road may be used at the start or the end of a leg, but not to pass through."""

    NO = 0
    LOCAL = 1
    YES = 2


def way_access(tags: Tags, kind: VehicleKind, direction: str) -> Access:
    """Return whether the way may be driven "forward" or "backward"."""
    highway = tags["highway"]
    listed = highway in kind.kmh or highway in kind.kmh_if_permitted
    if not listed or tags.get("area") == "yes":
        return Access.NO
    if direction not in _directions(tags, kind) or _impassable(tags, kind):
        return Access.NO
    key, access = _stated_access(tags, kind, direction)
    if key in (None, "access") and _is_for_others(tags, kind):
        return Access.NO
    return min(access, _access_by_size(tags, kind, direction))


def node_access(tags: Tags, kind: VehicleKind) -> Access:
    """Return whether a node may be passed. A crossing's access tags speak of those who cross."""
    barrier = tags.get("barrier")
    if barrier in (None, "kerb") and (tags.get("highway") == "crossing" or "crossing" in tags):
        return Access.YES
    if tags.get("locked") == "yes" or not _access_by_size(tags, kind, "forward"):
        return Access.NO
    key, access = _stated_access(tags, kind, "forward")
    if key is not None:
        return Access.NO if access == Access.NO else Access.YES
    if barrier == "kerb" and tags.get("kerb") in ("raised", "regular"):
        return Access.NO if "motor_vehicle" in kind.access else Access.YES
    is_open = barrier is None or barrier in kind.open_barriers or tags.get("bollard") == "rising"
    return Access.YES if is_open else Access.NO


def obstacle(tags: Tags, direction: str) -> str | None:
    """Return the field of `Delays` that a node costs those who drive its way in this direction."""
    faces = tags.get("traffic_signals:direction") or tags.get("direction")
    if faces in ("forward", "backward") and faces != direction:
        return None
    return next(
        (cause for (key, value), cause in _OBSTACLES.items() if tags.get(key) == value), None
    )


def is_turning_circle(tags: Tags) -> bool:
    """Return whether any vehicle can turn round at this node."""
    return tags.get("highway") in ("turning_circle", "turning_loop", "mini_roundabout")


def duration(tags: Tags) -> float:
    """Return a ferry's seconds from `20`, `0:20`, `00:20:00` or `PT20M`, or else 0."""
    text = tags.get("duration", "").strip()
    match = _DURATION.fullmatch(text) or _ISO_DURATION.fullmatch(text)
    hours, minutes, seconds = map(int, match.groups("0")) if match else (0, 0, 0)
    return 3600.0 * hours + 60.0 * minutes + seconds


def free_kmh(tags: Tags, kind: VehicleKind, direction: str) -> float:
    """Return the speed without traffic: the way's `maxspeed`, or else that of its class."""
    highway = tags["highway"]
    by_class = kind.kmh.get(highway) or kind.kmh_if_permitted[highway]
    keys = [key for mode in kind.access for key in _variants(f"maxspeed:{mode}", direction)]
    limits = (_speed(tags[key]) for key in keys + _variants("maxspeed", direction) if key in tags)
    return min(next(filter(None, limits), by_class), kind.top_kmh)


def may_stop(tags: Tags, kind: VehicleKind) -> bool:
    """Return whether an address can lie on this way."""
    return tags["highway"] not in (FERRY, *kind.no_stopping) and tags.get("tunnel") != "yes"


def turn_rule(tags: Tags, kind: VehicleKind, may_hold: Callable[[str], bool] = bool) -> str | None:
    """Return the `no_*` or `only_*` rule that binds this kind.

    A conditional one binds all day, if its value `may_hold` at some time.
    """
    exempt = {mode.strip() for mode in tags.get("except", "").split(";")}
    only_for = tags["type"].partition(":")[2]
    if exempt & set(kind.access) or (only_for and only_for not in kind.access):
        return None
    for key in [*(f"restriction:{mode}" for mode in kind.access), "restriction"]:
        conditional = tags.get(f"{key}:conditional", "")
        if value := tags.get(key) or (conditional if may_hold(conditional) else ""):
            rule = value.partition("@")[0].strip()
            binds = rule.startswith(("no_", "only_")) and not rule.endswith("_on_red")
            return rule if binds else None
    return None


def without_limit(tags: Tags, name: str, value: float) -> Tags:
    """Return the tags without the legal limits of this value on the size that `name` limits."""

    def is_lifted(key: str) -> bool:
        limit = LIMITS.get(key.partition(":")[0])
        is_alike = limit is not None and limit == LIMITS.get(name) and "physical" not in key
        return is_alike and _quantity(tags[key], LIMITS[name][1]) == value

    return {key: text for key, text in tags.items() if not is_lifted(key)}


def _is_for_others(tags: Tags, kind: VehicleKind) -> bool:
    """Return whether this kind may use the way only if a tag names its mode."""
    is_motor = "motor_vehicle" in kind.access
    if tags["highway"] == FERRY and is_motor and tags.get("hgv") not in _PERMITS:
        names_passengers = not _PERMITS.isdisjoint((tags.get("foot"), tags.get("bicycle")))
        if tags["ferry"] in _FOOTWAYS if tags.get("ferry", "yes") != "yes" else names_passengers:
            return True
    if tags.get("motorroad") == "yes" and not is_motor:
        return True
    return tags["highway"] not in kind.kmh or tags.get("service") == "emergency_access"


def _variants(key: str, direction: str) -> list[str]:
    return [f"{key}:{direction}", key]


def _stated_access(tags: Tags, kind: VehicleKind, direction: str) -> tuple[str | None, Access]:
    """Return the most specific mode that the tags speak of, and what they say."""
    for mode in kind.access:
        for key in _variants(mode, direction):
            if tags.get(key, "") not in _SILENT:
                values = {value.strip() for value in tags[key].split(";")}
                if values & _PERMITS:
                    return mode, Access.YES
                return mode, Access.LOCAL if values & set(kind.local) else Access.NO
    return None, Access.YES


def _directions(tags: Tags, kind: VehicleKind) -> tuple[str, ...]:
    implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    own = [tags[f"oneway:{mode}"] for mode in kind.access if f"oneway:{mode}" in tags]
    sides = ("cycleway", "cycleway:left", "cycleway:right")
    if "bicycle" in kind.access and any(tags.get(key, "").startswith("opposite") for key in sides):
        own.append("no")
    match own[0] if own else tags.get("oneway", "yes" if implied else "no"):
        case "yes" | "true" | "1":
            return ("forward",)
        case "-1" | "reverse":
            return ("backward",)
        case "reversible":  # its direction changes at times that the map does not give
            return ()
    return ("forward", "backward")


def _impassable(tags: Tags, kind: VehicleKind) -> bool:
    if "impassable" in (tags.get("smoothness"), tags.get("status")):
        return True
    width = _quantity(tags.get("width") or tags.get("est_width", ""), _METERS)
    return tags.get("impassable") == "yes" or 0 < width < kind.width


def _access_by_size(tags: Tags, kind: VehicleKind, direction: str) -> Access:
    """Judge the limits on weight and size. One that spares those who call there makes it local."""
    access = Access.YES
    for name in {key.partition(":")[0] for key in tags if key.startswith("max")} & LIMITS.keys():
        size, units = getattr(kind, LIMITS[name][0]), LIMITS[name][1]
        physical, legal, for_callers = (
            0 < _quantity(_stated(tags, name, qualifiers, direction), units) < size
            for qualifiers in (["physical"], [*kind.access, ""], [*kind.local, *kind.access, ""])
        )
        if physical or legal:
            access = min(access, Access.NO if physical or for_callers else Access.LOCAL)
    return access


def _stated(tags: Tags, name: str, qualifiers: list[str], direction: str) -> str:
    """Return the value of the key `name` under the first of the qualifiers that the tags have."""
    keys = (_variants(f"{name}:{each}".rstrip(":"), direction) for each in qualifiers)
    return next((tags[key] for pair in keys for key in pair if key in tags), "")


def _quantity(text: str, units: dict[str, float]) -> float:
    """Return the least value in `text`, or 0 where it has none, as in `none` and `default`."""
    values = []
    for part in text.lower().split(";"):
        if (match := _QUANTITY.fullmatch(part.strip())) and match[2] in units:
            values.append(float(match[1].replace(",", ".")) * units[match[2]])
        elif (match := _FEET.fullmatch(part.strip())) and units is _METERS:
            values.append(int(match[1]) * 0.3048 + float(match[2] or 0) * 0.0254)
    return min(values, default=0.0)


def _speed(text: str) -> float:
    """Return the km/h of a number, or of a code such as `DE:urban`, `DE:zone30` or `walk`."""
    if zone := re.fullmatch(r"(\w+):zone:?(\d+)", text):
        return int(zone[2]) * (KMH_PER_MPH if zone[1] in ("GB", "UK", "US") else 1)
    return _quantity(text, _KMH) or _ZONES.get(text.rpartition(":")[2], 0.0)
