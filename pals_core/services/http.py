"""The one way out to the web. Callers name a service and a path: no address a user typed is fetched."""

import html
import io
import json
import os
import re
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from pals_core._utils.errors import InputError
from pals_core.version import __version__

if TYPE_CHECKING:
    from requests import Response

MEGABYTE = 10**6
_WORTH_RETRYING = {408, 429, 500, 502, 503, 504}
_LONGEST_PAUSE = 30
_WEB_PAGE = re.compile(
    rb"(?:\xef\xbb\xbf)?\s*(?:<\?xml[^>]*>\s*|<!--.*?-->\s*)*<(?:!doctype\s+html|html|head|body|title|h1|br)\b",
    re.IGNORECASE | re.DOTALL,
)
_TAG = re.compile(r"</?[a-z]+[^<>]*>", re.IGNORECASE)
_BREAK = re.compile(r"</?(?:p|br|li|div)\b[^<>]*>", re.IGNORECASE)


class Timeouts(NamedTuple):
    """Seconds to wait for a connection, for the next part of a reply, and before each further try."""

    connect: float
    read: float
    pauses: tuple[float, ...]


PATIENT = Timeouts(10, 120, (1, 4))
BRIEF = Timeouts(3, 20, ())  # for what a page can do without


class ServiceError(InputError):
    """A service could not be reached or used. ``status`` is its HTTP status, if it refused."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message, code="service_failed", status=status)
        self.status = status


class _TransientError(ServiceError):
    """A failure that another try may not meet."""

    retry_after = 0


def offline() -> bool:
    return os.environ.get("PALS_OFFLINE", "").strip().lower() not in ("", "0", "false", "no", "off")


def require_online(name: str) -> None:
    if offline():
        raise ServiceError(f"{name} was not contacted, because PALS_OFFLINE is set. Unset it to go online.")


def without_markup(text: str) -> str:
    """A name or a description that a service wrote as HTML."""
    return " ".join(html.unescape(_TAG.sub("", _BREAK.sub(" ", text))).split())


@dataclass(eq=False)
class Service:
    """A web service. The environment variable ``variable`` replaces ``address``, as for a mirror."""

    name: str
    address: str
    variable: str
    seconds_apart: float = 0  # between calls, over all threads
    _turn: threading.Lock = field(default_factory=threading.Lock, init=False, repr=False)
    _last_call: float = field(default=float("-inf"), init=False, repr=False)

    def fetch(self, path: str, **options: Any) -> bytes:
        """The reply at ``path``, whole. Takes the options of ``download``."""
        reply = io.BytesIO()
        self.download(path, reply, **options)
        return reply.getvalue()

    def text(self, path: str, **options: Any) -> str:
        reply = self.fetch(path, **options)
        try:
            return reply.decode("utf-8-sig")
        except UnicodeDecodeError:
            return reply.decode("latin-1")

    def json(self, path: str, **options: Any) -> Any:
        text = self.text(path, **options)
        try:
            return json.loads(text) if text.strip() else None
        except ValueError:
            raise self.unexpected(path, "something that is not JSON") from None

    def download(
        self,
        path: str,
        into: IO[bytes],
        *,
        query: Mapping[str, str] | None = None,
        post: bytes | None = None,
        max_bytes: int = 50 * MEGABYTE,
        may_be_empty: bool = False,
        brief: bool = False,
        progress: Callable[[int, int | None], None] | None = None,
    ) -> None:
        """Put the whole reply in the file ``into`` and rewind it, or raise ``ServiceError``.

        Args:
            post: A plain-text body, which makes the request a POST.
            brief: Try once, and not for long.
            progress: Told the bytes so far, and in all if that is known.
        """
        require_online(self.name)
        timeouts = BRIEF if brief else PATIENT
        for pause in (*timeouts.pauses, None):
            into.seek(0)
            into.truncate()
            try:
                self._try(path, into, query, post, max_bytes, timeouts, progress)
                break
            except _TransientError as error:
                if pause is None or error.retry_after > _LONGEST_PAUSE:
                    raise
                time.sleep(max(pause, error.retry_after))
        into.seek(0)
        start = into.read(2000)
        into.seek(0)
        if _WEB_PAGE.match(start):
            raise self.unexpected(path, "a web page in place of data")
        if not start.strip() and not may_be_empty:
            raise self.unexpected(path, "an empty reply")

    def unexpected(self, path: str, what: str) -> ServiceError:
        return ServiceError(
            f"{self.name} sent {what} for '{path}'. It may be out of order or have changed, or this network "
            "may want you to sign in. Try again later."
        )

    def _try(
        self,
        path: str,
        into: IO[bytes],
        query: Mapping[str, str] | None,
        post: bytes | None,
        max_bytes: int,
        timeouts: Timeouts,
        progress: Callable[[int, int | None], None] | None,
    ) -> None:
        import requests

        address = os.environ.get(self.variable, "").strip() or self.address
        headers = {"User-Agent": f"pals-viewer/{__version__}"}
        if post:
            headers["Content-Type"] = "text/plain; charset=utf-8"
        self._wait_for_turn()
        try:
            response = requests.request(
                "GET" if post is None else "POST",
                f"{address.rstrip('/')}/{path.lstrip('/')}",
                params=query,
                data=post,
                headers=headers,
                timeout=(timeouts.connect, timeouts.read),
                stream=True,
            )
        except requests.ReadTimeout:
            raise _TransientError(f"{self.name} did not answer in time. Try again later.") from None
        except requests.exceptions.SSLError:
            raise ServiceError(
                f"{self.name} could not be reached securely. If this network inspects traffic, set "
                "REQUESTS_CA_BUNDLE to its certificate."
            ) from None
        except requests.RequestException:
            raise _TransientError(
                f"{self.name} could not be reached. Check that this computer is online, or try again later."
            ) from None
        with response:
            self._check_status(path, response)
            try:
                self._copy(path, response, into, max_bytes, progress)
            except requests.RequestException:
                raise _TransientError(
                    f"The reply of {self.name} for '{path}' was cut off. Try again."
                ) from None

    def _wait_for_turn(self) -> None:
        with self._turn:
            time.sleep(max(self._last_call + self.seconds_apart - time.monotonic(), 0))
            self._last_call = time.monotonic()

    def _check_status(self, path: str, response: "Response") -> None:
        status = response.status_code
        if status in (200, 204):
            return
        if status in _WORTH_RETRYING:
            error = _TransientError(
                f"{self.name} is busy or down (status {status}). Try again later.", status
            )
            wait = response.headers.get("Retry-After", "")
            error.retry_after = int(wait) if wait.isdecimal() else 0
            raise error
        if status in (401, 403):
            cause = "It may be private, or this network may be blocked for making too many calls"
        else:
            cause = "It may not exist, or the service may have changed"
        raise ServiceError(f"{self.name} would not give '{path}' (status {status}). {cause}.", status)

    def _copy(
        self,
        path: str,
        response: "Response",
        into: IO[bytes],
        max_bytes: int,
        progress: Callable[[int, int | None], None] | None,
    ) -> None:
        length = response.headers.get("Content-Length", "")
        total = int(length) if length.isdecimal() and "Content-Encoding" not in response.headers else None
        size = 0
        for block in response.iter_content(2**16):
            size += len(block)  # after unpacking, so a small reply cannot swell past the limit
            if max(size, total or 0) > max_bytes:
                raise ServiceError(
                    f"The reply of {self.name} for '{path}' is over the limit of "
                    f"{max_bytes / MEGABYTE:,g} MB, so it was not read."
                )
            into.write(block)
            if progress:
                progress(size, total)
