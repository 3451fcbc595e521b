"""What several paths take from a request."""

from typing import Annotated, Any

from fastapi import Depends, Header, Path, Request

from tdvrp.service.http.shapes import Search
from tdvrp.service.messages import Json
from tdvrp.service.refusals import RefusalError
from tdvrp.service.service import Service


async def _service(request: Request) -> Any:
    return request.app.state.service


async def _content(request: Request) -> bytes:
    return await request.body()


TheService = Annotated[Service, Depends(_service)]
Content = Annotated[bytes, Depends(_content)]
"""A body that only a child process parses, so that a large one holds nobody up."""
Name = Annotated[str, Path(pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]{0,99}$")]
Key = Annotated[
    str | None,
    Header(alias="Idempotency-Key", max_length=200, description="Requests with one key count once"),
]


def body_of(schema: str) -> Json:
    """Return what describes a path's `Content`."""
    content = {"application/json": {"schema": {"x-schema": schema}}}
    return {"requestBody": {"required": True, "content": content}}


def within_limits(service: Service, search: Search) -> Json:
    """Return the options of a search, unless they ask for more than the server allows."""
    options, limits = search.given(), service.settings
    if options.get("time_limit", 0) > limits.max_seconds:
        raise RefusalError(413, f"time_limit is more than the limit of {limits.max_seconds:g} s")
    if options.get("workers", 1) > limits.cores:
        raise RefusalError(413, f"workers is more than the server's {limits.cores} cores")
    return options
