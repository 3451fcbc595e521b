"""Listening on a port until the process is told to end."""

import socket
import threading
from collections.abc import Callable

import uvicorn

from tdvrp.errors import InputError
from tdvrp.service.http.app import MAX_CONNECTIONS, application
from tdvrp.service.http.gate import is_loopback
from tdvrp.service.refusals import RefusalError
from tdvrp.service.service import Service
from tdvrp.service.settings import Settings


def serve(settings: Settings, host: str, port: int, tell: Callable[[str], None]) -> None:
    """Serve until Ctrl-C or SIGTERM. `tell` hears the address, and when the service is ready."""
    if settings.token is None and not is_loopback(host):
        raise InputError(f"token=false is for loopback only, but host={host}")
    with Service(settings).running() as service, _listening(host, port) as listener:
        config = uvicorn.Config(
            application(service),
            log_level="warning",
            access_log=False,  # addresses hold secrets
            limit_concurrency=MAX_CONNECTIONS,
            timeout_graceful_shutdown=3,
            server_header=False,
        )
        server, faults = uvicorn.Server(config), []

        def warm_up() -> None:
            try:
                service.warm_up()
                tell("Ready")
            except RefusalError as refusal:
                faults.extend([] if server.should_exit else [refusal.message])
                server.should_exit = True

        name = f"[{host}]" if ":" in host else host
        tell(f"Listening on http://{name}:{listener.getsockname()[1]}")
        threading.Thread(target=warm_up, daemon=True).start()
        server.run([listener])
    if faults:
        raise InputError(f"the service cannot start: {faults[0]}")


def _listening(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=MAX_CONNECTIONS)
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot listen on host={host} port={port}: {error}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
