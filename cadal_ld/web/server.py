"""Run the application under Waitress."""

import logging
import socket
from pathlib import Path

from waitress.server import create_server

from cadal_ld.errors import CadalError
from cadal_ld.store import query_pool
from cadal_ld.web.app import MOST_REQUEST_BYTES, build_app


class Server:
    """Takes its port at once, so that a busy port is reported before any long work."""

    def __init__(self, host: str, port: int) -> None:
        try:
            family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)[
                0
            ]
            self._socket = socket.create_server(address, family=family)
        except (OSError, UnicodeError) as error:
            reason = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
            raise CadalError(
                f"Cannot listen on {host}, port {port} ({reason}). Try another --host or --port."
            ) from None
        name = "localhost" if host in ("127.0.0.1", "0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        self.url = f"http://{name}:{self._socket.getsockname()[1]}/"

    def run(self, folder: Path) -> None:
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        create_server(
            build_app(folder),
            sockets=[self._socket],
            # Enough that pages are still served while every query worker is busy.
            threads=4 * query_pool.WORKERS,
            max_request_body_size=MOST_REQUEST_BYTES,
            ident="cadal-ld",
        ).run()
