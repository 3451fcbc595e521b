"""JSON, refusals and files as HTTP responses."""

import json
import zlib
from pathlib import PurePosixPath
from typing import Any

from starlette.responses import JSONResponse, Response

from tdvrp.service.messages import ResultFiles
from tdvrp.service.refusals import RefusalError

_MEDIA_TYPES = {
    ".html": "text/html",
    ".csv": "text/csv",
    ".json": "application/json",
    ".geojson": "application/geo+json",
    ".gpx": "application/gpx+xml",
}
_HEADERS = {
    401: {"WWW-Authenticate": "Bearer"},
    429: {"Retry-After": "1"},
    503: {"Retry-After": "1"},
}


class JsonResponse(JSONResponse):
    """In ASCII, since a client's JSON can hold text that UTF-8 cannot."""

    def render(self, content: Any) -> bytes:
        return json.dumps(content).encode() + b"\n"


def refused(refusal: RefusalError) -> Response:
    """Return a refusal in the form of VROOM's errors."""
    body = {"code": refusal.code, "error": refusal.message}
    return JsonResponse(body, refusal.status, _HEADERS.get(refusal.status))


def plan_response(packed: bytes, version: int) -> Response:
    """Return a stored `solution.json`."""
    return Response(zlib.decompress(packed), 200, {"ETag": f'"{version}"'}, "application/json")


def file_response(results: ResultFiles, name: str, version: int) -> Response:
    """Return one of the results, which are in memory: the name never reaches the disk."""
    if name not in results.files:
        names = ", ".join(sorted(each for each in results.files if "/tour-" not in each))
        raise RefusalError(404, f"there is no such file among the results, which are {names}")
    media_type = _MEDIA_TYPES.get(PurePosixPath(name).suffix, "text/plain")
    return Response(results.files[name], 200, {"ETag": f'"{version}"'}, media_type)
