"""What every request passes before a path sees it: the token, and the limit on its size."""

import ipaddress
import secrets
from collections.abc import Iterator

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tdvrp.service.http.responses import refused
from tdvrp.service.refusals import RefusalError
from tdvrp.service.settings import Settings

_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def is_loopback(host: str) -> bool:
    """Whether only this machine can reach the host."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Gate:
    """ASGI middleware. Only `/health` and the drivers' secret addresses need no token."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_privately(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        try:
            self._admit(HTTPConnection(scope))
        except RefusalError as refusal:
            return await refused(refusal)(scope, receive, send_privately)
        MutableHeaders(scope=scope)["Content-Type"] = "application/json"  # `curl -d` says otherwise
        await self._app(scope, self._counting(receive), send_privately)

    def _admit(self, request: HTTPConnection) -> None:
        path, token = request.scope["path"], self._settings.token
        if path != "/health" and not path.startswith("/sheets/"):
            if token is None:
                _require_local_program(request)
            elif not any(
                secrets.compare_digest(key.encode(), token.encode()) for key in _keys(request)
            ):
                raise RefusalError(
                    401, "this needs the server's token, in the header Authorization"
                )
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length[:20]) > self._settings.max_bytes:
            raise RefusalError(413, self._too_large)

    def _counting(self, receive: Receive) -> Receive:
        size = 0

        async def counted() -> Message:
            nonlocal size
            message = await receive()
            if (size := size + len(message.get("body", b""))) > self._settings.max_bytes:
                raise HTTPException(413, self._too_large)
            return message

        return counted

    @property
    def _too_large(self) -> str:
        return f"the request is larger than the limit of {self._settings.max_bytes / 2**20:g} MiB"


def _keys(request: HTTPConnection) -> Iterator[str]:
    header = request.headers.get("Authorization", "")
    scheme, _, rest = header.partition(" ")
    yield rest.strip() if scheme.lower() == "bearer" else header
    yield request.query_params.get("api_key", "")


def _require_local_program(request: HTTPConnection) -> None:
    """Without a token, a web page in a browser on this machine could otherwise send requests."""
    host = request.headers.get("Host", "")
    name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
    if "Origin" in request.headers or not is_loopback(name):
        raise RefusalError(403, "without a token, only programs that call localhost are served")
