"""The commands that take a query or a term: `query`, `sparql`, `normalize` and `unify`."""

import sys
from collections.abc import Iterator
from functools import reduce
from typing import TYPE_CHECKING

import click

from hoot.apps.cli.common import fail, loading, store_options, warning
from hoot.base.errors import HootError, guarded
from hoot.base.files.source import Source
from hoot.kb.answers import Answers
from hoot.kb.knowledge_base import KnowledgeBase, snapshot_of, suspecting
from hoot.kb.plans import answer_statement, language_of, prepared, translation
from hoot.kb.terms import psi_term_of
from hoot.syntax.writer import Writer

if TYPE_CHECKING:
    from hoot.remote.endpoint import Endpoint


@click.command()
@click.option("-e", "text", metavar="QUERY", help="The query to answer.")
@click.option("-f", "file", metavar="FILE", help="Read the query from this file.")
@click.option(
    "--stored",
    is_flag=True,
    help="Match only the values that are stored, even where the ontology guarantees one.",
)
@click.option("--count", is_flag=True, help="Print only the number of answers.")
@click.option(
    "--explain", is_flag=True, help="Also show how the ontology narrowed the query, and how it ran."
)
@click.option(
    "--format",
    type=click.Choice(Answers.FORMATS),
    default="text",
    show_default=True,
    help="The format of the answers.",
)
@click.option(
    "--endpoint",
    metavar="URL",
    help="Ask the data in this SPARQL store. FILES then give only the ontology.",
)
@click.option("--graph", metavar="IRI", help="With --endpoint, the named graph to ask.")
@store_options
@loading()
def query(
    kb: KnowledgeBase,
    text: str | None,
    file: str | None,
    stored: bool,
    count: bool,
    explain: bool,
    format: str,
    endpoint: str | None,
    graph: str | None,
    timeout: float,
    retries: int,
) -> None:
    """Answer a query, with all that can be inferred.

    A query is SPARQL, a class expression in Manchester syntax, or a HOOT term. Without -e or -f,
    the queries that are written in FILES are run.

    The formats text and table are for people. csv, tsv, json and xml are SPARQL's result formats,
    and safe-csv is CSV in which a spreadsheet will run no formula. The RDF formats give the graph
    of a CONSTRUCT or a DESCRIBE, or else the individuals that were found.

    \b
    Examples:
      hoot query ontology.owl data.ttl -e 'SELECT ?x { ?x a :Person }'
      hoot query ontology.owl data.ttl -e 'Person and owns some Cat'
      hoot query ontology.owl data.ttl -e '?X : Person(owns -> ?Pet)'
    """
    store = None
    if endpoint is not None:
        from hoot.remote.endpoint import Endpoint

        store = Endpoint(endpoint, graph=graph, timeout=timeout, retries=retries)
        if snapshot_of(kb).statements.batches:
            warning(
                "the objects in the files are not asked: only those in the store can be answers"
            )
    elif graph is not None:
        raise HootError("--graph names a graph of a store, so it needs --endpoint")
    if text is not None and file is not None:
        raise HootError("give the query with -e or with -f, and not with both")
    if file is not None:
        results = [_from_file(kb, file, stored, store)]
    elif text is not None:
        results = [kb.query(text, stored=stored, endpoint=store)]
    else:
        results = list(_from_files(kb, stored, store))
    for message in dict.fromkeys(each for answers in results for each in answers.warnings):
        warning(message)
    for_people = format in ("text", "table") and not count
    if len(results) > 1 and not (for_people or count):
        message = f"the files hold {len(results)} queries, and {format} has room for one"
        raise HootError(f"{message}; give it with -e, or use --format table")
    for position, answers in enumerate(results):
        if len(results) > 1 and for_people:
            place = snapshot_of(kb).statements.queries[position].place
            click.echo("\n" * (position > 0) + f"% {place}")
        if explain:
            # Beside a format for programs, the explanation must not spoil the output.
            click.echo("% " + answers.explain().replace("\n", "\n% "), err=not for_people)
        if answers.reason:
            click.echo(f"the query is inconsistent: {answers.reason}", err=True)
        if count:
            click.echo(len(answers))
        else:
            answers.write(sys.stdout, format)
    if any(answers.reason for answers in results):
        raise click.exceptions.Exit(1)


def _from_file(kb: KnowledgeBase, path: str, stored: bool, store: "Endpoint | None") -> Answers:
    """Answer the one query in a file. In SPARQL, its IRIs may be relative to the file's own."""
    from hoot.formats.rdf.document import base_iri
    from hoot.sparql.prepared import Setting

    source = Source.open(path)
    text = source.text()
    try:
        if store or language_of(text, snapshot_of(kb)) != "sparql":
            return kb.query(text, stored=stored, endpoint=store)
        setting = Setting(base=base_iri(source))
        with suspecting(kb):
            return Answers(prepared(text, snapshot_of(kb), setting).answer({}))
    except HootError as error:
        raise (error.within(text, source.name) if error.line else error) from None


def _from_files(kb: KnowledgeBase, stored: bool, store: "Endpoint | None") -> Iterator[Answers]:
    from hoot.load.lenient import with_excerpt

    snapshot = snapshot_of(kb)
    if not snapshot.statements.queries:
        raise HootError("the files hold no query; give one with -e")
    for statement in snapshot.statements.queries:
        try:
            if store:
                text = Writer({}).query(statement.terms)
                yield kb.query(text, stored=stored, endpoint=store)
            else:
                yield Answers(answer_statement(statement.terms, snapshot, stored))
        except HootError as error:
            raise with_excerpt(error, statement.file) from None


@click.command()
@click.option("-e", "text", metavar="QUERY", required=True, help="The query to translate.")
@click.option(
    "--stored",
    is_flag=True,
    help="Match only the values that are stored, even where the ontology guarantees one.",
)
@loading()
def sparql(kb: KnowledgeBase, text: str, stored: bool) -> None:
    """Translate a HOOT query to SPARQL 1.1.

    The result runs on any store that holds what `hoot export` writes. The store needs no
    inference of its own, and FILES need hold only the ontology. A query that the ontology rules
    out is printed as one with no rows, and the exit status is 1.

    \b
    Example:
      hoot sparql ontology.owl -e '?X : Person(owns -> Cat)'
    """
    written = translation(text, snapshot_of(kb), stored)
    click.echo(written.text)
    if written.reason:
        fail(f"the query is inconsistent: {written.reason}")


@click.command()
@click.option("-e", "term", metavar="TERM", required=True, help="The term to normalise.")
@click.option(
    "--format",
    type=click.Choice(["text", "rdfxml", "turtle"]),
    default="text",
    show_default=True,
    help="The format of the result.",
)
@loading(required=False)
def normalize(kb: KnowledgeBase, term: str, format: str) -> None:
    """Complete a term with what the ontology says about it.

    The result is the term's normal form, or several, one on each line. The data plays no part.
    The exit status is 1 if nothing can fit the term.

    \b
    Example:
      hoot normalize ontology.owl -e '@(owns -> Cat)'
    """
    forms = kb.normalize(term)
    if not forms:
        fail(f"inconsistent: {forms.reason}")
    if format == "text":
        click.echo(forms)
    else:
        from hoot.formats.rdf.serialiser import write_rdf
        from hoot.output.export.term_triples import term_triples
        from hoot.output.export.whole_graph import with_own_prefixes

        prefixes = with_own_prefixes(snapshot_of(kb).statements.prefixes)
        write_rdf(term_triples(map(psi_term_of, forms)), format, guarded(sys.stdout), prefixes)
    if forms.truncated:
        warning(f"stopped at the limit, after {len(forms)} normal forms; there may be more")


@click.command()
@click.option("-e", "terms", metavar="TERM", multiple=True, help="A term. Give two or more.")
@loading(required=False)
def unify(kb: KnowledgeBase, terms: tuple[str, ...]) -> None:
    """Merge terms into the most general one that fits them all.

    The terms share only their # tags. If they clash, it says why, and the exit status is 1.

    \b
    Example:
      hoot unify ontology.owl -e 'Animal(age -> 3)' -e Cat
    """
    if len(terms) < 2:
        raise click.UsageError("give two or more terms, each after -e")
    term = reduce(kb.unify, [kb.term(text) for text in terms])
    if not term:
        fail(f"inconsistent: {term.reason}")
    click.echo(term)
