"""A web server on loopback that stands in for outside services."""

import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit

from pals_core.services import http


class Reply(NamedTuple):
    body: bytes | str = b""
    status: int = 200
    headers: dict | None = None
    cut_at: int | None = None  # hang up after this many bytes
    delay: float = 0


class Request(NamedTuple):
    method: str
    path: str
    query: dict
    body: bytes
    time: float


WEB_PAGE = Reply("<!DOCTYPE html>\n<html><body>Sign in to use this network</body></html>")


class Server:
    """Answers from ``routes``, and keeps what it was asked in ``requests``.

    A route is a path, or the start of one followed by ``*``. Its answer is text, bytes, a Reply, a function
    from a Request to one of those, or a list of them to give in turn, the last for ever.
    """

    def __init__(self):
        self.routes = {}
        self.requests = []
        self._closing = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.daemon_threads = False  # so that closing waits for them
        self._server.owner = self
        self.address = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.005,)).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    def reply_to(self, request):
        self.requests.append(request)
        starts = (route for route in self.routes if route[-1] == "*" and request.path.startswith(route[:-1]))
        route = request.path if request.path in self.routes else max(starts, key=len, default=None)
        answer = self.routes.get(route, Reply(status=404))
        if isinstance(answer, list):
            answer = answer.pop(0) if len(answer) > 1 else answer[0]
        if callable(answer):
            answer = answer(request)
        reply = answer if isinstance(answer, Reply) else Reply(answer)
        self._closing.wait(reply.delay)
        return reply


class _Handler(BaseHTTPRequestHandler):
    def answer(self):
        url = urlsplit(self.path)
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(self.command, unquote(url.path), dict(parse_qsl(url.query)), sent, time.monotonic())
        reply = self.server.owner.reply_to(request)
        body = reply.body.encode() if isinstance(reply.body, str) else reply.body
        with suppress(ConnectionError):
            self.send_response(reply.status)
            for name, value in ({"Content-Length": str(len(body))} | (reply.headers or {})).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body[: reply.cut_at])

    do_GET = do_POST = answer  # noqa: N815

    def log_message(self, *_):
        pass


@contextmanager
def serving(monkeypatch, *services):
    """A Server that answers for ``services``, with no pauses between calls or tries."""
    with Server() as server:
        monkeypatch.delenv("PALS_OFFLINE", raising=False)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(http, "PATIENT", http.PATIENT._replace(pauses=(0, 0)))
        for service in services:
            monkeypatch.setenv(service.variable, server.address)
            monkeypatch.setattr(service, "seconds_apart", 0)
        yield server
