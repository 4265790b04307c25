"""Listens on loopback until it is told to end."""

import contextlib
import errno
import os
import secrets
import signal
import socket
import tempfile
from collections.abc import Callable
from pathlib import Path

import uvicorn

from geocoord._errors import RunError
from geocoord.workbench._drops import Drops
from geocoord.workbench._gate import LOOPBACK, Gate
from geocoord.workbench._opening import read_given
from geocoord.workbench._routes import Workbench


def serve(station: Path | None, port: int, announce: Callable[[str], None]) -> None:
    """Port 0 takes a free one. `announce` gets the address once it can be opened."""
    given = read_given(station) if station else None
    with (
        _listener(port) as listener,
        tempfile.TemporaryDirectory(prefix="geocoord-", ignore_cleanup_errors=True) as top,
    ):
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        app = Gate(Workbench(Drops(Path(top)), given).app(), port, token)
        # An access log would hold the token.
        config = uvicorn.Config(
            app,
            log_level="critical",
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=1,
        )
        server = uvicorn.Server(config)
        # Closing the window ends it as Ctrl-C does, so that the dropped files are removed.
        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
            with contextlib.suppress(AttributeError):
                signal.signal(getattr(signal, name), lambda *_: setattr(server, "should_exit", True))
        announce(f"http://{LOOPBACK}:{port}/{token}/")
        server.run([listener])


def _listener(port: int) -> socket.socket:
    # Only where the protocol is named does asyncio send small answers without a delay.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    # Windows takes SO_REUSEADDR as leave to share a port that is in use.
    listener.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1)
    try:
        listener.bind((LOOPBACK, port))
        listener.listen()
    except OSError as error:
        listener.close()
        fault = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be used ({os.strerror(error.errno or 0)})"
        raise RunError(f"port {port} {fault}. Give another with --port, or leave that out for a free one.") from None
    return listener
