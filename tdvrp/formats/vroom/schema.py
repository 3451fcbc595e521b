"""The JSON Schema of a request, for editors and for the service's description."""

from typing import Any

Schema = dict[str, Any]

_WHOLE: Schema = {"type": "integer", "minimum": 0}
_TEXT: Schema = {"type": "string"}
_FLAG: Schema = {"type": "boolean"}


def _list(items: Schema, **limits: int) -> Schema:
    return {"type": "array", "items": items, **limits}


def _object(*required: str, **properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "required": list(required)}


_WHOLES = _list(_WHOLE)
_WINDOW = _list(_WHOLE, minItems=2, maxItems=2)
_POINT = _list({"type": "number"}, minItems=2, maxItems=3) | {"description": "[lon, lat]"}
_BY_TYPE = {"type": "object", "additionalProperties": _WHOLE}
_MATRIX = _list(_WHOLES, minItems=1)
_VISIT = {"id": _WHOLE, "description": _TEXT, "service": _WHOLE, "time_windows": _list(_WINDOW)}
_TASK = _VISIT | {"location": _POINT, "location_index": _WHOLE, "setup": _WHOLE}
_TASK |= {"setup_per_type": _BY_TYPE, "service_per_type": _BY_TYPE}
_TERMS = {"amount": _WHOLES, "skills": _WHOLES, "priority": _WHOLE | {"maximum": 100}}
_HALF = _object("id", **_TASK)
_STEP = _object(
    "type",
    type={"enum": ["start", "job", "pickup", "delivery", "break", "end"]},
    **dict.fromkeys(["id", "service_at", "service_after", "service_before"], _WHOLE),
)
_VEHICLE = _object(
    "id",
    **dict.fromkeys(["id", "start_index", "end_index"], _WHOLE),
    **dict.fromkeys(["max_tasks", "max_travel_time", "max_distance"], _WHOLE),
    **dict.fromkeys(["description", "profile", "type"], _TEXT),
    start=_POINT,
    end=_POINT,
    capacity=_WHOLES,
    skills=_WHOLES,
    time_window=_WINDOW,
    speed_factor={"type": "number", "exclusiveMinimum": 0, "maximum": 5},
    breaks=_list(_object("id", **_VISIT, max_load=_WHOLES)),
    costs=_object(**dict.fromkeys(["fixed", "per_hour", "per_task_hour", "per_km"], _WHOLE)),
    steps=_list(_STEP),
)
_OPTIONS = _object(
    g=_FLAG | {"description": "Add each route's geometry"},
    l={"type": "number", "minimum": 0, "description": "The most seconds"},
    t=_WHOLE | {"description": "The most cores"},
    x=_WHOLE | {"maximum": 5, "description": "How deep to search"},
    c=_FLAG | {"description": "Check the vehicles' steps, and list their violations"},
    traffic=_FLAG | {"description": "Plan under the map's traffic"},
    timezone=_TEXT | {"description": "Of the traffic, such as Europe/Berlin"},
)
REQUEST = _object(
    "vehicles",
    vehicles=_list(_VEHICLE, minItems=1),
    jobs=_list(_object("id", **_TASK, **_TERMS, delivery=_WHOLES, pickup=_WHOLES)),
    shipments=_list(_object("pickup", "delivery", pickup=_HALF, delivery=_HALF, **_TERMS)),
    matrices={
        "type": "object",
        "additionalProperties": _object(durations=_MATRIX, distances=_MATRIX, costs=_MATRIX),
    },
    matrix=_MATRIX,
    options=_OPTIONS,
)
