"""The paths under `/days`."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Query, Response

from tdvrp.service.http import shapes
from tdvrp.service.http.arguments import Content, Key, Name, TheService, body_of, within_limits
from tdvrp.service.http.responses import JsonResponse, file_response, plan_response

router = APIRouter(prefix="/days", tags=["days"])
Version = Annotated[int | None, Query(ge=1, lt=2**31)]
_SOME = Body(min_length=1, max_length=shapes.MAX_ENTRIES)


@router.get("", response_model=list[shapes.DayVersion])
def list_days(service: TheService) -> Any:
    """List all days."""
    return JsonResponse(service.days.listing())


@router.put("/{day}", response_model=shapes.Day, openapi_extra=body_of("Problem"))
def create_day(
    service: TheService, day: Name, content: Content, search: Annotated[shapes.DayQuery, Query()]
) -> Any:
    """Create a day from a problem file, in YAML or JSON. The answer comes with its first plan."""
    return JsonResponse(service.days.create(day, content, within_limits(service, search)))


@router.get("/{day}", response_model=shapes.Day)
def get_day(service: TheService, day: Name) -> Any:
    """Return its newest plan's version and summary, and the news that waits for the next."""
    return JsonResponse(service.days.describe(day))


@router.delete("/{day}", status_code=204)
def delete_day(service: TheService, day: Name) -> None:
    """Delete it with all its plans."""
    service.days.delete(day)


@router.post("/{day}/orders", response_model=shapes.Accepted)
def add_orders(
    service: TheService, day: Name, orders: Annotated[list[shapes.Order], _SOME], key: Key = None
) -> Any:
    """Add orders, which the next plan places."""
    return JsonResponse(service.days.report(day, "order", orders, key))


@router.delete("/{day}/orders/{order:path}", response_model=shapes.Accepted)
def cancel_order(service: TheService, day: Name, order: str) -> Any:
    """Cancel an order. That is the event `cancelled` at the day's present time."""
    return JsonResponse(service.days.report(day, "event", [{"cancelled": order}], None))


@router.post("/{day}/events", response_model=shapes.Accepted)
def add_events(
    service: TheService, day: Name, events: Annotated[list[shapes.Event], _SOME], key: Key = None
) -> Any:
    """Report visits, positions, delays and breakdowns. They may come late, twice or unsorted."""
    return JsonResponse(service.days.report(day, "event", events, key))


@router.post("/{day}/quotes", response_model=shapes.Quotes)
def quote(service: TheService, day: Name, inquiry: shapes.Inquiry) -> Any:
    """Say what a new order would cost in each window. Nothing changes."""
    return JsonResponse(service.days.quote(day, inquiry.given()))


@router.post("/{day}/bookings", response_model=shapes.Booked)
def book(service: TheService, day: Name, booking: shapes.Booking, key: Key = None) -> Any:
    """Put an order into the plan, or refuse with 409 if its window has no room."""
    return JsonResponse(service.days.book(day, booking.given(), key))


@router.post("/{day}/plans", response_model=shapes.NewPlan)
def replan(
    service: TheService, day: Name, request: shapes.Replanning | None = None, key: Key = None
) -> Any:
    """Plan the rest of the day again, with all news."""
    options = within_limits(service, request or shapes.Replanning.model_validate({}))
    return JsonResponse(service.days.replan(day, options, key))


@router.get("/{day}/plan")
def get_day_plan(service: TheService, day: Name, version: Version = None) -> Response:
    """Return a plan, by default the newest, as a `solution.json`. Its ETag is its version."""
    version, packed = service.days.plan(day, version)
    return plan_response(packed, version)


@router.get("/{day}/drivers", response_model=shapes.Drivers)
def get_drivers(service: TheService, day: Name, since: Version = None) -> Any:
    """Return each driver's address, and what has changed since a version, by default the last."""
    return JsonResponse(service.days.drivers(day, since))


@router.get("/{day}/results/{file:path}", response_class=Response)
def get_day_result(service: TheService, day: Name, file: str) -> Response:
    """Return a file for the newest plan, such as `report.html`, `stops.csv` or `changes.csv`."""
    state = service.days.state(day)._replace(news=0)
    return file_response(service.results("days:results", state), file, state.version)


@router.get("/{day}/export", response_class=Response)
def export_day(service: TheService, day: Name) -> Response:
    """Return a ZIP file with the day's files for the command line."""
    archive = service.pools["pages"].run("days:export", service.days.state(day))
    headers = {"Content-Disposition": f'attachment; filename="{day}.zip"'}
    return Response(archive, 200, headers, "application/zip")
