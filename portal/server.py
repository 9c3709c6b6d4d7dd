"""Serving the application with gunicorn."""

import socket
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication

from core.errors import NascError
from core.parallel import cores
from core.settings import Settings
from portal.app import create_app

THREADS = 8
MOST_PROCESSES = 8
GRACE_SECONDS = 20
"""How long requests under way may take to finish, once the server is told to stop."""


def listen(host: str, port: int) -> socket.socket:
    """Take the port now, so that a clash is one clear line rather than gunicorn's retries."""
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        return socket.create_server(address, family=family, backlog=1024)
    except OSError as error:
        reason = (error.strerror or "").partition(" (")[0]
        raise NascError(
            f"cannot listen on {host} port {port}: {reason}; choose another with --port"
        ) from error


class Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: Settings, listener: socket.socket) -> None:
        # Built before any worker starts, so that a mistake in the settings stops the command.
        self._app = create_app(settings)
        self._options: dict[str, Any] = {
            "bind": f"fd://{listener.detach()}",
            "workers": min(cores(settings.workers), MOST_PROCESSES),
            "worker_class": "gthread",
            "threads": THREADS,
            "graceful_timeout": GRACE_SECONDS,
            "limit_request_line": 8190,
            "loglevel": "warning",
            "control_socket_disable": True,
        }
        super().__init__()

    def load_config(self) -> None:
        for name in self._options.keys() & self.cfg.settings.keys():
            self.cfg.set(name, self._options[name])

    def load(self) -> Flask:
        return self._app
