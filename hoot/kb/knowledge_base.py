"""`KnowledgeBase`, whose methods hand their work to the layers below, and `load`."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, TextIO, TypeAlias

from attrs import asdict

from hoot.base.errors import HootError
from hoot.base.files.source import Source
from hoot.base.findings import Step
from hoot.base.names import STANDARD_PREFIXES
from hoot.kb.answers import Answers, Report
from hoot.kb.plans import asker, expression_of, translation
from hoot.kb.sorts import Taxonomy
from hoot.kb.terms import NormalForms, Term, psi_term_of, raw_terms
from hoot.load.loader import load_snapshot
from hoot.osf.term import PsiTerm
from hoot.query.solutions import Cell, cell_of
from hoot.reason.snapshot import Snapshot
from hoot.syntax.axioms import World

if TYPE_CHECKING:
    import rdflib

    from hoot.formats.hootdb.container import SavedFile
    from hoot.kb.distances import Distances
    from hoot.kb.view import View
    from hoot.load.inputs import Input
    from hoot.query.operators import Expression, Psi
    from hoot.query.resolution import Name
    from hoot.remote.endpoint import Endpoint, Pushed


class KnowledgeBase:
    """A classified TBox with its normalised, indexed objects. Threads may query it at once."""

    def __init__(self, snapshot: Snapshot, file: "SavedFile | None" = None) -> None:
        self._snapshot = snapshot
        self._file = file
        self._distances: tuple[Snapshot | None, dict[frozenset[str], Distances]] = None, {}

    @property
    def world(self) -> World:
        return self._snapshot.tbox.world

    @property
    def taxonomy(self) -> Taxonomy:
        return Taxonomy(self._snapshot)

    def distances(
        self, features: str | Iterable[str] = (), *, counts: Mapping[str, float] | None = None
    ) -> "Distances":
        """Return the distances along the stated is-a links, or the stated links of some features.

        `counts` says how often each name was seen, for information content. The index is kept
        until the knowledge base changes.
        """
        from hoot.kb.distances import Distances, with_counts
        from hoot.kb.hierarchies import members_of

        snapshot, (version, known) = self._snapshot, self._distances
        if version is not snapshot:
            self._distances = snapshot, (known := {})
        key = frozenset([features] if isinstance(features, str) else features)
        if key not in known:
            with suspecting(self):
                known[key] = Distances(members_of(snapshot, sorted(key)))
        return known[key] if counts is None else with_counts(known[key], counts)

    def check(self, *, ignore: Iterable[str] = (), errors: Iterable[str] = ()) -> Report:
        """Return the verdict, with a finding for every root cause.

        Warnings with a code in `ignore` are left out, and those in `errors` become errors.
        Neither changes whether the knowledge base is consistent. A saved file is verified first.
        """
        from hoot.check.checker import check

        self._verify()
        with suspecting(self):
            verdict = check(self._snapshot, ignore, errors, KnowledgeBase(self._snapshot).view)
        return Report(**asdict(verdict, recurse=False))

    def why(self, claim: str) -> tuple[Step, ...] | None:
        """Return the statements that a claim follows from, or None if it is not found to follow.

        A claim is any axiom or fact, in HOOT or in Manchester syntax.
        """
        from hoot.check.why import why

        try:
            return why(self._snapshot, claim)
        except HootError as error:
            raise error.within(claim) from None

    def entails(self, *claims: "Input") -> bool | None:
        """Say whether statements follow. Each input is what `add` or `why` takes.

        None means that it is undecided: the effort ran out, or an axiom that was not used might
        decide it. In the open world, everything follows from an inconsistent knowledge base.
        """
        from hoot.check.entailment import entails
        from hoot.load.claims import read_claims

        snapshot = self._snapshot
        with suspecting(self):
            answer = entails(snapshot, read_claims(snapshot, claims, known=False))
        may_clash = snapshot.outcome.clashes or not snapshot.tbox.has_model
        if not answer and may_clash and self.world == "open" and not self.check().consistent:
            return True
        return answer

    def term(self, text: "str | Psi") -> Term:
        """Normalise a text or a `Psi`. Where several domains survive, a node has their union."""
        normaliser = self._snapshot.normaliser
        try:
            return Term(normaliser.term(raw_terms(text, normaliser.vocabulary)))
        except HootError as error:
            raise error.within(text if isinstance(text, str) else "") from None

    def normalize(self, term: "str | Psi | Term") -> NormalForms:
        """Return a term's maximal normal forms: one for each choice of domains that survives."""
        return NormalForms(self._snapshot.normaliser.normal_forms(self._own(term)))

    def unify(self, a: "str | Psi | Term", b: "str | Psi | Term") -> Term:
        """Return the most general term that both subsume, which is false if they clash."""
        return Term(self._snapshot.normaliser.unify(self._own(a), self._own(b)))

    def subsumes(self, general: "str | Psi | Term", specific: "str | Psi | Term") -> bool:
        """Say whether whatever `specific` describes, `general` describes too."""
        return self._snapshot.normaliser.subsumes(self._own(general), self._own(specific))

    def query(
        self,
        query: "str | Expression",
        *,
        stored: bool = False,
        endpoint: "str | Endpoint | None" = None,
    ) -> Answers:
        """Answer psi-terms with `?` tags, SPARQL, or an expression of the algebra.

        With `stored`, a feature named in the terms must be stored even if the TBox guarantees it.
        With an `endpoint`, the objects are those of that SPARQL store, and not those loaded here.
        """
        with suspecting(self):
            snapshot = self._snapshot
            if endpoint is not None:
                from hoot.remote.ask import ask
                from hoot.remote.endpoint import as_endpoint

                expression = expression_of(query, snapshot, stored)
                return Answers(ask(snapshot, as_endpoint(endpoint), expression))
            return Answers(asker(query, snapshot, stored)({}))

    def prepare(self, query: "str | Expression", *, stored: bool = False) -> Callable[..., Answers]:
        """Normalise and plan a query once. Call the result with values for any of its `?` tags."""
        first = self._snapshot
        ready = first, asker(query, first, stored)

        def ask(**arguments: object) -> Answers:
            nonlocal ready
            snapshot, planned = ready
            if snapshot is not self._snapshot:
                snapshot = self._snapshot
                ready = snapshot, (planned := asker(query, snapshot, stored))
            return Answers(planned(arguments))

        return ask

    def sparql(self, query: "str | Expression", *, stored: bool = False) -> str:
        """Return a query as SPARQL 1.1, for a store with no inference that holds the export."""
        with suspecting(self):
            return translation(query, self._snapshot, stored).text

    @property
    def prefixes(self) -> dict[str, str]:
        """The prefixes that a query may use."""
        return {**STANDARD_PREFIXES, **self._snapshot.statements.prefixes}

    def resolve(self, name: str, *, suggest: bool = True) -> "Name":
        """Say what a bare name, a `#tag`, a prefixed name or an IRI stands for, if anything.

        To `suggest` a name for an unknown one means reading them all.
        """
        from hoot.query.resolution import resolve

        return resolve(name, self._snapshot.vocabulary, self.prefixes, suggest)

    def quads(self) -> list[tuple[Cell, ...]]:
        """Return what was stated in named graphs: subject, predicate, object and graph."""
        statements = self._snapshot.statements
        rows = dict.fromkeys(map(tuple, statements.quads.tolist()))
        with suspecting(self):
            return [tuple(map(cell_of, statements.dictionary.keys(row))) for row in rows]

    def view(self) -> "View":
        """Return the present version as columns of ids, for front-ends: see `hoot.plugin`."""
        from hoot.kb.view import View

        return View(self._snapshot)

    def reset(self, view: "View") -> None:
        """Go to the version in a view of this knowledge base, or of a `copy.copy` of it.

        Several changes become one transaction if they are made to a copy, and then taken over.
        """
        from hoot.kb.view import version_of

        dictionary, version = self._snapshot.statements.dictionary, version_of(view)
        if version.statements.dictionary is not dictionary:
            raise HootError("the view belongs to another knowledge base")
        with dictionary.lock:
            self._snapshot = version

    def add(self, *inputs: "Input") -> None:
        """Add statements, as one transaction: see `update`."""
        self.update(add=inputs)

    def remove(self, *inputs: "Input") -> None:
        """Take statements back, with all that was inferred from them: see `update`."""
        self.update(remove=inputs)

    def update(
        self,
        *,
        add: "Input | Sequence[Input]" = (),
        remove: "Input | Sequence[Input]" = (),
        missing_ok: bool = False,
    ) -> None:
        """Remove some statements and add others, all or nothing.

        Each input is a text, a path, an rdflib Graph or `Facts`. A string is a text unless it is
        one line that ends like a data file's name. To remove an object with every mention of it,
        give its tag alone. Removing what was never stated is an error, unless `missing_ok`.

        A change that would bring a new inconsistency raises `InconsistentChange`. Answers already
        given, and queries under way, keep the view that they started with.
        """
        from hoot.kb.transactions import changed

        with self._snapshot.statements.dictionary.lock, suspecting(self):
            self._snapshot = changed(self._snapshot, _listed(add), _listed(remove), missing_ok)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one file that `load` opens at once. A failure leaves any old file whole."""
        from hoot.formats.hootdb.snapshots import save

        # New checksums must not vouch for old damage.
        self._verify()
        with suspecting(self):
            save(self._snapshot, path)

    def push(self, endpoint: "str | Endpoint") -> "Pushed":
        """Send what `export` writes to a SPARQL store, in place of an earlier push.

        After a failure, call it again: it carries on, and until then the store refuses queries.
        """
        from hoot.remote.endpoint import as_endpoint
        from hoot.remote.push import push

        self._verify()
        return push(self._snapshot, as_endpoint(endpoint))

    def export(
        self,
        target: "str | os.PathLike[str] | TextIO",
        format: str | None = None,
        *,
        inferred: bool = False,
        stated: bool = False,
    ) -> None:
        """Write the TBox and the normalised objects, with all their inferred sorts and links.

        `format` is "hoot", "rdfxml", "turtle", "ntriples", "jsonld", "trig" or "nquads"; a path's
        suffix implies it. The last two keep named graphs, and the others warn if there are any.
        With `inferred`, only the statements that follow and were not stated are written, and with
        `stated`, only the others.
        """
        from hoot.output.export.exporter import export

        self._verify()
        with suspecting(self):
            export(self._snapshot, target, format, inferred, stated)

    def to_graph(self) -> "rdflib.Graph":
        """Return what `export` writes, as an rdflib Graph."""
        from hoot.formats.rdf.serialiser import to_graph
        from hoot.output.export.whole_graph import whole_graph, with_own_prefixes

        snapshot = self._snapshot
        return to_graph(whole_graph(snapshot), with_own_prefixes(snapshot.statements.prefixes))

    def live_graph(self) -> "rdflib.Graph":
        """Return the triples of `to_graph` with no copy: it follows changes, and can make them."""
        from rdflib import Graph, plugin, store

        # The store is rdflib's plugin over this class. A copy that pip did not install lacks it.
        plugin.register("HOOT", store.Store, "hoot.kb.rdflib_store", "HootStore")
        graph = Graph("HOOT", bind_namespaces="none")
        graph.open(self)  # type: ignore[arg-type]
        return graph

    def __repr__(self) -> str:
        from hoot.output.report_text import summary

        return f"<KnowledgeBase: {summary(self._snapshot)}>"

    def _repr_html_(self) -> str:
        from hoot.output.html.notebook import summary_html

        return summary_html(self._snapshot)

    def _verify(self) -> None:
        if self._file:
            self._file.verify()

    def _own(self, term: "str | Psi | Term") -> PsiTerm:
        """Return a term over this knowledge base's sorts, reading it again if it has another's."""
        if isinstance(term, Term):
            own = psi_term_of(term)
            if own.printer.lattice is self._snapshot.tbox.lattice:
                return own
        return psi_term_of(self.term(str(term) if isinstance(term, Term) else term))


def snapshot_of(kb: KnowledgeBase) -> Snapshot:
    """Return the present version. Like the next two, this is for HOOT's own apps alone."""
    return kb._snapshot


def suspecting(kb: KnowledgeBase) -> AbstractContextManager[None]:
    """Blame an unexpected failure on the saved file, if there is one and it is damaged."""
    return kb._file.suspected() if kb._file else nullcontext()


Catalog: TypeAlias = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None


def load_into(
    kb: KnowledgeBase,
    paths: Sequence[str],
    world: World | None,
    skip_broken: bool = False,
    catalog: Catalog = None,
) -> None:
    """Load more files, or change the world. Unlike `add`, leave any clash for `check` to find."""
    from hoot.load.merge import joined

    kb._verify()
    inputs = [*paths, *_catalogs(catalog)]
    kb._snapshot = joined(kb._snapshot, inputs, [], None, world, skip_broken, kb._snapshot.effort)


def _catalogs(catalog: Catalog) -> list["Input"]:
    if not catalog:
        return []
    from hoot.load.catalog import CatalogFile

    paths = catalog if isinstance(catalog, Sequence) and not isinstance(catalog, str) else [catalog]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise HootError(f"a catalog is given by its path, not as {catalog!r}")
    return list(map(CatalogFile, paths))


def _listed(inputs: "Input | Sequence[Input]") -> Sequence["Input"]:
    return inputs if isinstance(inputs, Sequence) and not isinstance(inputs, str) else [inputs]


def load(
    *inputs: "Input",
    strict: bool | None = None,
    world: World | None = None,
    skip_broken: bool = False,
    effort: float | None = None,
    catalog: Catalog = None,
) -> KnowledgeBase:
    """Load files, directories and rdflib Graphs, in any order, and normalise what they say.

    With `strict`, undeclared names and is-a cycles are errors. `world` overrides the one that
    follows from where the TBox came from. Only input that cannot be understood raises
    `HootError`; what is wrong with understood input is told by `check`. With `skip_broken`, a
    broken line of N-Triples is passed over, and becomes a warning. `effort` bounds the search,
    in units of about a second's work: the default is 30, and 0 leaves saturation and rules alone.
    `catalog` is an XML catalog, or several, with local files for imports and JSON-LD contexts.

    A saved file keeps its own `strict`, `world` and `effort`, unless others are given.
    """
    inputs = (*inputs, *_catalogs(catalog))
    return KnowledgeBase(*load_snapshot(inputs, strict, world, skip_broken, effort))


def loads(
    text: str,
    *,
    strict: bool = False,
    world: World | None = None,
    skip_broken: bool = False,
    effort: float | None = None,
    catalog: Catalog = None,
) -> KnowledgeBase:
    """Load a text in HOOT, or in any other format that its content shows."""
    try:
        return KnowledgeBase(
            *load_snapshot(
                [Source.of_text(text), *_catalogs(catalog)], strict, world, skip_broken, effort
            )
        )
    except HootError as error:
        raise (error if error.file else error.within(text)) from None


def not_following(kb: KnowledgeBase, claim: str) -> str:
    """Say why a claim got no explanation."""
    from hoot.check.entailment import entails
    from hoot.load.claims import read_claims

    snapshot, claim = kb._snapshot, claim.strip()
    answer = entails(snapshot, read_claims(snapshot, [claim], known=False))
    if answer is None:
        return f"it is undecided whether {claim}; `hoot check` says what is open or skipped"
    if answer:
        return f"it follows that {claim}, but no explanation was found within the effort"
    if snapshot.outcome.clashes and snapshot.tbox.world == "open":
        return f"it does not follow that {claim}, leaving aside the objects that clash"
    return f"it does not follow that {claim}"
