"""The drivers' addresses. Each is a secret that opens one driver's sheet, and nothing else."""

from typing import Annotated

from fastapi import APIRouter, Path, Response
from starlette.responses import HTMLResponse

from tdvrp.service.http.arguments import TheService
from tdvrp.service.http.responses import file_response
from tdvrp.service.refusals import RefusalError
from tdvrp.service.service import Service

router = APIRouter(prefix="/sheets", tags=["sheets"])
Secret = Annotated[str, Path(pattern="^[A-Za-z0-9_-]{1,50}$")]

_OPEN: dict[str, list[str]] = {"security": []}
_NO_TOUR = """<!doctype html>
<html lang="en"><meta name="viewport" content="width=device-width"><title>No tour</title>
<p>The newest plan has no tour for you.</p></html>
"""


@router.get("/{secret}", response_class=HTMLResponse, openapi_extra=_OPEN)
def get_sheet(service: TheService, secret: Secret) -> Response:
    """Return a driver's sheet for the newest plan."""
    return _file(service, secret, "html") or HTMLResponse(_NO_TOUR)


@router.get("/{secret}/tour.gpx", response_class=Response, openapi_extra=_OPEN)
def get_gpx(service: TheService, secret: Secret) -> Response:
    """Return that driver's tour for a navigation app."""
    if (response := _file(service, secret, "gpx")) is None:
        raise RefusalError(404, "the newest plan has no tour with coordinates for you")
    return response


def _file(service: Service, secret: str, suffix: str) -> Response | None:
    state, driver = service.days.driver(secret)
    results = service.results("days:results", state._replace(news=0))
    name = f"drivers/tour-{results.tours.get(driver)}.{suffix}"
    return file_response(results, name, state.version) if name in results.files else None
