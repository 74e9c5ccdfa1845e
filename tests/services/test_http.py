import gzip
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from pals_core import InputError
from pals_core.services import http
from pals_core.services.http import Service, ServiceError
from tests.services.server import WEB_PAGE, Reply, serving

SHOP = Service("The shop", "", "PALS_SHOP_URL")


@pytest.fixture
def server(monkeypatch):
    with serving(monkeypatch, SHOP) as server:
        yield server


def test_query_and_body_arrive_as_given(server):
    server.routes["/a"] = '{"β": 1}'
    assert SHOP.json("a", query={"file": "x&y=/z"}, post=b"1\t2") == {"β": 1}
    assert server.requests[0][:4] == ("POST", "/a", {"file": "x&y=/z"}, b"1\t2")


@pytest.mark.parametrize("failure", [Reply(status=503), Reply(status=429), Reply("x" * 10**5, cut_at=70_000)])
def test_a_passing_failure_is_tried_again_and_leaves_no_trace(server, failure):
    server.routes["/a"] = [failure, failure, "whole"]
    assert SHOP.fetch("a") == b"whole"


@pytest.mark.parametrize(
    ("reply", "message", "tries"),
    [
        (Reply(status=500), "busy or down .status 500", 3),
        (Reply(status=429, headers={"Retry-After": "3600"}), "busy or down", 1),
        (Reply(status=404), "would not give 'a' .status 404", 1),
        (Reply(status=403), "blocked", 1),
        (Reply("0123456789", cut_at=4), "cut off", 3),
        (Reply(" \n"), "empty reply", 1),
        (WEB_PAGE, "web page", 1),
        (Reply("<?xml version='1.0'?><!-- down -->\n<HTML></HTML>"), "web page", 1),
        (Reply("{broken"), "not JSON", 1),
        (Reply("0" * 1001), "over the limit", 1),
        (Reply(gzip.compress(b"0" * 10**5), headers={"Content-Encoding": "gzip"}), "over the limit", 1),
    ],
)
def test_failures_name_the_service_and_the_cause(server, reply, message, tries):
    server.routes["/a"] = reply
    with pytest.raises(InputError, match=f"The shop.*{message}"):
        SHOP.json("a", max_bytes=1000)
    assert len(server.requests) == tries


def test_a_silent_service_is_given_up(server, monkeypatch):
    monkeypatch.setattr(http, "BRIEF", http.BRIEF._replace(read=0.05))
    server.routes["/a"] = Reply("late", delay=30)
    with pytest.raises(ServiceError, match="did not answer in time"):
        SHOP.fetch("a", brief=True)


def test_no_connection(server, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv(SHOP.variable, f"http://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(ServiceError, match="Check that this computer is online"):
            SHOP.fetch("a")


def test_offline_contacts_nothing(server, monkeypatch):
    monkeypatch.setenv("PALS_OFFLINE", "1")
    with pytest.raises(ServiceError, match="not contacted, because PALS_OFFLINE is set"):
        SHOP.fetch("a")
    assert server.requests == []


def test_threads_share_the_rate_limit(server):
    SHOP.seconds_apart = 0.1
    server.routes["/a"] = "a"
    start = http.time.monotonic()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(SHOP.fetch, "aaaa"))
    assert max(request.time for request in server.requests) - start >= 0.3
