"""Requests with credentials, time-outs and retries. No message ever holds a secret."""

import os
import re
import ssl
import time
from base64 import b64encode
from collections.abc import Mapping, Sequence
from datetime import UTC
from email.utils import parsedate_to_datetime
from urllib.parse import quote, quote_plus

import httpx

from hoot.base.errors import HootError
from hoot.remote.endpoint import Endpoint

Form = Mapping[str, str | Sequence[str]]

FIRST_PAUSE = 0.25
LONGEST_PAUSE = 30.0
MOST_REDIRECTS = 5
_SHOWN = 500
_RESULTS = "application/sparql-results+json"
_HOW = "set HOOT_ENDPOINT_USER and HOOT_ENDPOINT_PASSWORD, or HOOT_ENDPOINT_TOKEN"


class Refusal(HootError):
    """The server answered, but not with what was asked for."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


def parsed(text: str) -> httpx.URL:
    try:
        url = httpx.URL(text)
        usable = url.scheme in ("http", "https") and url.host and (url.port or 0) < 2**16
    except (httpx.InvalidURL, ValueError):
        usable = False
    if not usable:
        raise HootError("an endpoint is an http or https URL, such as http://localhost:7878/query")
    if url.userinfo:
        raise HootError(f"credentials do not belong in a URL; {_HOW}")
    return url


def shown(url: httpx.URL) -> str:
    """Leave out the parameters, among which there may be a key."""
    return str(url.copy_with(query=None, fragment=None, userinfo=b""))


class Session:
    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._user, self._password, self._token = (
            os.environ.get(f"HOOT_ENDPOINT_{name}", "") for name in ("USER", "PASSWORD", "TOKEN")
        )
        if self._token and not re.fullmatch("[!-~]+", self._token):
            raise HootError("HOOT_ENDPOINT_TOKEN holds a character that a token may not have")
        # A password is sent only once the server has said how it wants it.
        self._auth: httpx.Auth | None = None
        url = parsed(endpoint.url)
        self._clients: dict[str, httpx.Client] = {}
        self._is_local = url.host in ("localhost", "127.0.0.1", "::1")

    def close(self) -> None:
        for client in self._clients.values():
            client.close()

    def post(self, url: httpx.URL, form: Form) -> httpx.Response:
        """Send a request that does no harm if it is repeated, and return its successful answer."""
        seconds, retries = self._endpoint.timeout, self._endpoint.retries
        attempt = 0
        while True:
            pause = FIRST_PAUSE * 2 ** min(attempt, 10)
            tried = f" (tried {attempt + 1} times)" * bool(attempt)
            try:
                response = self._followed(url, form)
            except httpx.ReadTimeout:
                # The server may still be at work, and would only be given the same again.
                raise HootError(f"{shown(url)} gave no answer in {seconds:g} s") from None
            except (
                httpx.HTTPError,
                httpx.InvalidURL,
                httpx.CookieConflict,
                OSError,
                ValueError,
            ) as error:
                why = self.safe(str(error)) or type(error).__name__
                failure = HootError(f"cannot reach {shown(url)}: {why}{tried}")
            else:
                status = response.status_code
                if response.is_success:
                    return response
                failure = Refusal(self._complaint(url, response) + tried, status)
                if status != 429 and (status < 500 or status == 501):
                    raise failure
                pause = max(pause, _wished_pause(response.headers.get("Retry-After", "")))
            if attempt >= retries:
                raise failure
            time.sleep(min(pause, LONGEST_PAUSE))
            attempt += 1

    def safe(self, text: str) -> str:
        """Return the start of a server's words on one line, without the secrets it may echo."""
        basic = b64encode(os.fsencode(f"{self._user}:{self._password}")).decode()
        for secret in filter(None, (self._token, self._password and basic, self._password)):
            for form in (secret, quote(os.fsencode(secret)), quote_plus(os.fsencode(secret))):
                text = text.replace(form, "***")
        text = " ".join(text[: 100 * _SHOWN].split())
        text = "".join(letter if letter.isprintable() else "?" for letter in text)
        return text[:_SHOWN] + "..." * (len(text) > _SHOWN)

    def said(self, response: httpx.Response) -> str:
        text = response.text[: 100 * _SHOWN]
        if "html" in response.headers.get("Content-Type", ""):
            text = re.sub(r"(?is)<(script|style)\b.*?</\1>|<[^<>]*>", " ", text)
        # Virtuoso repeats the whole request after its message.
        return self.safe(text.partition("\nSPARQL query:")[0])

    def _complaint(self, url: httpx.URL, response: httpx.Response) -> str:
        status, said = response.status_code, self.said(response)
        text = f"{shown(url)} answered {status} {httpx.codes.get_reason_phrase(status)}".rstrip()
        text += f": {said}" * bool(said)
        if status == 401 and not _same_server(url, response.url):
            return f"{text}; credentials do not follow its redirect to {shown(response.url)}"
        if status == 401:
            given = self._user or self._token
            return f"{text}; {'the credentials were not accepted' if given else _HOW}"
        return text

    def _followed(self, first: httpx.URL, form: Form) -> httpx.Response:
        """Follow redirects here, since a client would turn the POST into a GET with no query."""
        url = first
        for _ in range(MOST_REDIRECTS):
            response = self._sent(url, form, _same_server(first, url))
            if not response.has_redirect_location:
                return response
            url = url.join(response.headers["Location"])
            if "update" in form and not _same_server(first, url):
                raise HootError(
                    f"{shown(first)} redirects to another server; if the data is to go to"
                    f" {shown(url)}, give that as the endpoint"
                )
        raise HootError(f"{shown(first)} redirects more than {MOST_REDIRECTS} times")

    def _sent(self, url: httpx.URL, form: Form, trusted: bool) -> httpx.Response:
        client, headers = self._client(url.scheme), {"Accept": f"{_RESULTS}, */*;q=0.1"}
        if not trusted:
            return client.post(url, data=form, headers=headers)
        if self._token:
            headers["Authorization"] = f"Bearer {self._token}"
        if self._auth:
            return self._signed(url, form, headers, self._auth)
        response = client.post(url, data=form, headers=headers)
        if response.status_code not in (401, 403) or not self._user or self._token:
            return response
        is_digest = "digest " in response.headers.get("WWW-Authenticate", "").lower()
        self._auth = (httpx.DigestAuth if is_digest else httpx.BasicAuth)(
            os.fsencode(self._user), os.fsencode(self._password)
        )
        return self._signed(url, form, headers, self._auth)

    def _signed(
        self, url: httpx.URL, form: Form, headers: Mapping[str, str], auth: httpx.Auth
    ) -> httpx.Response:
        try:
            return self._client(url.scheme).post(url, data=form, headers=headers, auth=auth)
        except (LookupError, NotImplementedError, AssertionError, ValueError) as error:
            # httpx raises these on a challenge that it cannot read or cannot meet.
            what = self.safe(str(error)) or type(error).__name__
            message = f"{shown(url)} asks for a kind of digest authentication that HOOT lacks"
            raise HootError(f"{message}: {what}") from None

    def _client(self, scheme: str) -> httpx.Client:
        if scheme not in self._clients:
            self._clients[scheme] = httpx.Client(
                timeout=self._endpoint.timeout,
                # Loading the certificates takes longer than a small query.
                verify=scheme != "http" or ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
                # A proxy cannot reach this machine's own ports.
                trust_env=not self._is_local,
            )
        return self._clients[scheme]


def _wished_pause(wish: str) -> float:
    """Read Retry-After, which is a number of seconds or a date."""
    if re.fullmatch("[0-9]{1,9}", wish):
        return int(wish)
    try:
        moment = parsedate_to_datetime(wish)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0


def _same_server(first: httpx.URL, other: httpx.URL) -> bool:
    is_upgrade = other.scheme == "https" and first.port is None and other.port is None
    is_same = (first.scheme, first.port) == (other.scheme, other.port)
    return first.host == other.host and (is_same or is_upgrade)
