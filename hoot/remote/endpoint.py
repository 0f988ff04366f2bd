"""Where a store is, how patiently to talk to it, and what a push did."""

from attrs import field, frozen

from hoot.base.errors import HootError


@frozen
class Endpoint:
    """A SPARQL 1.1 endpoint. Wherever one is asked for, its URL alone will do.

    `graph` is the named graph to push to, or to ask. `update_url` is where updates go, if that
    cannot be told from `url`. A request may go `timeout` seconds without news from the server,
    and one that fails for a passing reason is sent up to `retries` times more.
    """

    url: str = field(repr=False)
    graph: str | None = field(default=None, kw_only=True)
    update_url: str | None = field(default=None, kw_only=True, repr=False)
    timeout: float = field(default=120.0, kw_only=True)
    retries: int = field(default=3, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.url, str):
            raise HootError(f"an endpoint is a URL, not a {type(self.url).__name__}")
        if not 0 < self.timeout < 1e9:
            raise HootError(f"a time-out is a number of seconds above 0, not {self.timeout}")
        if self.retries < 0:
            raise HootError(f"the number of retries is 0 or more, not {self.retries}")
        if self.graph is not None and (":" not in self.graph or self.graph[0] in '_"<'):
            raise HootError(f"a graph is named by a full IRI, not {self.graph!r}")


@frozen
class Pushed:
    """The graph that holds the data, how many triples it has, and how many were sent this time."""

    graph: str
    triples: int
    sent: int


def as_endpoint(endpoint: str | Endpoint) -> Endpoint:
    return endpoint if isinstance(endpoint, Endpoint) else Endpoint(endpoint)
