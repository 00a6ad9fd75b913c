"""One question to a road server over HTTP, with a time-out and retries."""

import http.client
import json
import time
import urllib.error
import urllib.request
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from gpu_aco.model.errors import InputError, quoted

_MOST_BYTES = 64 << 20  # of an answer
_FIRST_PAUSE_S = 0.5  # before a retry; each later one is twice as long
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


class ServerFault(Exception):
    """The server cannot be used. The message says why, and the cure."""


class TimedOut(ServerFault):
    pass


class Reply(NamedTuple):
    status: int
    body: dict[str, Any]


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """Customers' positions go only to the address that the user gave."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


class Connection:
    def __init__(self, url: str, timeout_s: float, retries: int) -> None:
        try:
            parts = urlsplit(url)
            is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            is_sound = False
        if not is_sound or not url.isascii() or set(url) & set("@?# "):
            raise InputError(
                f"--url is {quoted(url)}; make it the server's address alone, such as http://localhost:5000."
            )
        self.url, self.timeout_s, self.retries = url.rstrip("/"), timeout_s, retries
        proxies = urllib.request.ProxyHandler({} if parts.hostname in _LOOPBACK else None)
        self._opener = urllib.request.build_opener(proxies, _NoRedirects)

    def _exchange(self, request: urllib.request.Request) -> tuple[int, bytes]:
        """The time-out is for the whole answer, however slowly it trickles in."""
        deadline, body = time.monotonic() + self.timeout_s, bytearray()
        try:
            response = self._opener.open(request, timeout=self.timeout_s)
        except urllib.error.HTTPError as refusal:
            response = refusal
        with response:
            while len(body) <= _MOST_BYTES and (piece := response.read1(1 << 16)):
                body += piece
                if time.monotonic() > deadline:
                    raise TimeoutError
        return response.status, bytes(body)

    def _once(self, request: urllib.request.Request) -> Reply:
        try:
            status, data = self._exchange(request)
        except (OSError, http.client.HTTPException) as error:
            reason = getattr(error, "reason", error)
            if isinstance(reason, TimeoutError):
                cure = "Check its load, or allow more with --timeout."
                raise TimedOut(f"{self.url} gave no answer within {self.timeout_s:g} s. {cure}") from None
            words = getattr(reason, "strerror", None) or str(reason) or type(reason).__name__
            raise ServerFault(f"{self.url} cannot be reached ({words}). Start the server, or correct --url.") from None
        try:
            body = json.loads(data)
        except (ValueError, RecursionError):
            body = None
        if status == 429 or status >= 500 or not (isinstance(body, dict) or status in (413, 414)):
            said = quoted(" ".join(data[:200].decode(errors="replace").split()))
            cure = "See its log." if status >= 429 else "Check --url and --router."
            raise ServerFault(f"{self.url} answered with status {status}: {said}. {cure}")
        return Reply(status, body if isinstance(body, dict) else {})

    def ask(self, path: str, question: dict[str, Any] | None = None) -> Reply:
        """A time-out is not retried here, since the caller may do better with a smaller question."""
        data = json.dumps(question).encode() if question else None
        request = urllib.request.Request(self.url + path, data, {"Content-Type": "application/json"} if data else {})
        for attempt in range(self.retries):
            try:
                return self._once(request)
            except TimedOut:
                raise
            except ServerFault:
                time.sleep(_FIRST_PAUSE_S * 2 ** min(attempt, 6))
        return self._once(request)
