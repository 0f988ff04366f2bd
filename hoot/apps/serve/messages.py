"""What the web server and its workers say to each other."""

from http import HTTPStatus
from typing import Literal

from attrs import frozen

Language = Literal["sparql", "hoot"]
MEGABYTE = 2**20


@frozen
class Limits:
    """What one request may cost, in seconds and bytes, and how many may run at once."""

    seconds: float
    request: int
    result: int
    memory: int
    workers: int


@frozen
class Question:
    """A query, with the Accept header and the names of formats that came with it."""

    language: Language
    text: str
    accept: str = ""
    formats: tuple[str, ...] = ()
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()
    stored: bool = False


@frozen
class Reply:
    """`reason` says why the TBox rules a HOOT query out."""

    body: bytes
    media_type: str
    status: int = HTTPStatus.OK
    reason: str | None = None


class Refusal(Exception):
    """A request that gets no answer, but a status and an explanation."""

    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(message)
        self.reply = Reply(f"{message}\n".encode(errors="replace"), "text/plain", status)
