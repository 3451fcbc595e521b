"""The web application: all paths behind the gate, and each failure as an answer in one form."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache, partial
from importlib.metadata import version
from typing import Any

from anyio.to_thread import current_default_thread_limiter
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from tdvrp.service.http import days, jobs, shapes, sheets, vroom
from tdvrp.service.http.arguments import TheService
from tdvrp.service.http.description import describe
from tdvrp.service.http.gate import Gate
from tdvrp.service.http.responses import JsonResponse, refused
from tdvrp.service.refusals import RefusalError
from tdvrp.service.service import Service

MAX_CONNECTIONS = 1_000


def application(service: Service) -> FastAPI:
    """Return the application for a service that is running."""
    content = {"application/json": {"schema": shapes.Error.model_json_schema()}}
    error = {"content": content, "description": "Why it was not served"}
    app = FastAPI(
        title="tdvrp",
        summary="Vehicle tours under time-dependent travel times",
        version=version("tdvrp"),
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        responses={"4XX": error, "5XX": error},
        lifespan=_with_a_thread_for_each_request,
    )
    app.state.service = service
    app.get("/health", response_model=shapes.Health, openapi_extra={"security": []})(health)
    for part in (vroom, jobs, days, sheets):
        app.include_router(part.router)
    for kind in (RefusalError, HTTPException, RequestValidationError, ClientDisconnect, Exception):
        app.add_exception_handler(kind, _answer_failure)
    app.add_middleware(Gate, settings=service.settings)
    app.openapi = cache(partial(describe, app))  # type: ignore[method-assign]
    return app


async def health(service: TheService) -> Any:
    """Answer 200 once the kernels and the map are loaded, and 503 until then."""
    if service.is_ready:
        return JsonResponse({"status": "ready"})
    return JsonResponse({"status": "starting", "code": 1, "error": "it is not ready yet"}, 503)


@asynccontextmanager
async def _with_a_thread_for_each_request(app: FastAPI) -> AsyncIterator[None]:
    """Requests that wait for a search must not use up the threads that a quote needs."""
    current_default_thread_limiter().total_tokens = MAX_CONNECTIONS
    yield


async def _answer_failure(request: Request, error: Exception) -> Response:
    if isinstance(error, RefusalError):
        return refused(error)
    if isinstance(error, HTTPException):
        response = refused(RefusalError(error.status_code, error.detail))
        response.headers.update(error.headers or {})
        return response
    if isinstance(error, RequestValidationError):
        faults = (
            f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors()[:20]
        )
        return refused(RefusalError(400, "; ".join(faults)))
    if isinstance(error, ClientDisconnect):
        return refused(RefusalError(400, "the request was cut short"))
    return refused(RefusalError(500, "the server failed; its log has more"))
