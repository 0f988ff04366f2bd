"""Listening, and stopping."""

import asyncio
import errno
import gc
import os
import socket
from collections.abc import Callable, Sequence
from types import FrameType

import uvicorn

from hoot.apps.serve.answerer import Answerer
from hoot.apps.serve.app import application, is_loopback
from hoot.apps.serve.messages import Limits
from hoot.apps.serve.pages import front_page
from hoot.apps.serve.pool import Pool
from hoot.base.errors import HootError

_ROOM_FOR_HEADERS = 2**16
_LAST_SECONDS = 1


def listen(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address, family=family)
    except (socket.gaierror, UnicodeError):
        raise HootError(f"cannot listen on {host!r}: there is no such host") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = f"port {port} of {host} is taken; give another with --port, or 0 for any"
            raise HootError(message) from None
        reason = os.strerror(error.errno) if error.errno else error
        raise HootError(f"cannot listen on port {port} of {host}: {reason}") from None
    # Connections inherit this. Without it, a body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def run(
    answerer: Answerer,
    listener: socket.socket,
    limits: Limits,
    hosts: Sequence[str],
    origins: Sequence[str],
    ready: Callable[[str], None],
) -> None:
    """Serve until SIGINT or SIGTERM. `ready` is given the endpoint's URL."""
    host, port = listener.getsockname()[:2]
    url = f"http://{f'[{host}]' if ':' in host else host}:{port}/sparql"
    pool = Pool(answerer.answer, limits)
    page = front_page(answerer.size, answerer.prefixes, limits)
    names = hosts if hosts or is_loopback(host) else None
    config = uvicorn.Config(
        application(pool, page, answerer.size, limits, names, origins),
        loop="asyncio",
        http="h11",
        ws="none",
        lifespan="off",
        access_log=False,
        log_level="error",
        proxy_headers=False,
        server_header=False,
        h11_max_incomplete_event_size=limits.request + _ROOM_FOR_HEADERS,
    )

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            ready(url)

        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            pool.close()
            asyncio.get_running_loop().call_later(_LAST_SECONDS, self.hang_up)
            await super().shutdown(sockets)

        def hang_up(self) -> None:
            """Drop the clients that are still sending or receiving."""
            for connection in list(self.server_state.connections):
                connection.transport.abort()

        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            """Take a signal as the normal way to stop, where uvicorn would raise it again."""
            self.should_exit = True

    # The collector would touch, and so copy, the pages that workers share.
    gc.freeze()
    try:
        Server(config).run([listener])
    finally:
        pool.close()
