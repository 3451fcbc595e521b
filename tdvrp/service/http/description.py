"""`/openapi.json`: what FastAPI knows of the paths, and the schemas of the problem formats."""

from typing import Any

from fastapi import FastAPI

from tdvrp.service.messages import Json


def describe(app: FastAPI) -> Json:
    """Return the whole description."""
    from tdvrp.formats.problem_file.keys import ITEM, PROBLEM
    from tdvrp.formats.problem_file.status import EVENT
    from tdvrp.formats.vroom.schema import REQUEST

    document = _with_references(FastAPI.openapi(app))
    document["components"]["schemas"] |= {
        "Problem": _with_references(PROBLEM.schema()),
        "Order": ITEM.schema(),
        "Event": EVENT.schema(),
        "VroomRequest": REQUEST,
    }
    document["components"]["securitySchemes"] = {
        "bearer": {"type": "http", "scheme": "bearer"},
        "api_key": {"type": "apiKey", "in": "query", "name": "api_key"},
    }
    return dict(document, security=[{"bearer": []}, {"api_key": []}])


def _with_references(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_with_references, value))
    if not isinstance(value, dict):
        return value
    if value.get("$ref") == "#/$defs/table":
        return {"not": {}}  # a request can name no file
    if "x-schema" in value:
        return {"$ref": f"#/components/schemas/{value['x-schema']}"}
    return {key: _with_references(each) for key, each in value.items()}
