"""Reading HOOT. Plain statements take a fast path, and the grammar reads the rest."""

from collections.abc import Mapping

from hoot.base.errors import Place
from hoot.base.limits import LINK_ALLOWANCE
from hoot.base.progress import report_file
from hoot.syntax import fast_path
from hoot.syntax.module import TOO_MANY_LINKS, Module, ParseState
from hoot.syntax.raw import Expression, RawTerm


def parse_module(
    text: str, file: str | None = None, prefixes: Mapping[str, str] | None = None
) -> Module:
    """Read statements. `prefixes` are in scope at the start, beside rdf, rdfs, owl and xsd.

    >>> module = parse_module("professor is-a teacher, researcher.  #P1 : professor")
    >>> module.supersorts, len(module.objects)
    (['teacher', 'researcher'], 1)
    """
    from hoot.syntax.fast_links import read_links

    source = ParseState(text, file, prefixes)
    links = source.module.link_lines
    retry = reported = 0
    most = LINK_ALLOWANCE + len(text)
    while (start := fast_path.skip(text, source.offset)) < len(text):
        source.offset = start
        if start > reported + 2**16:
            report_file("Parsing", file, reported := start, len(text))
        count = len(links)
        if not fast_path.read_statement(source):
            from hoot.syntax import grammar

            grammar.read_statement(source)
        elif len(links) > count and source.offset >= retry:
            # One is-a statement is often the first of many.
            retry = read_links(source)
        if len(links) + len(source.module.axioms) > most:
            raise source.error(TOO_MANY_LINKS, source.place(start))
    return source.module


def parse_terms(
    text: str,
    prefixes: Mapping[str, str] | None = None,
    file: str | None = None,
    *,
    where: bool = False,
) -> list[RawTerm]:
    """Read terms joined by commas, after any `prefix` statements. A query may go on with `where`.

    >>> [term] = parse_terms("?X : person(age -> 30)")
    >>> term.tag, term.sort, term.arguments[0].feature
    ('?X', Named(name='person'), 'age')
    """
    source = ParseState(text, file, prefixes)
    if terms := fast_path.read_command(source):
        return terms
    from hoot.syntax import grammar

    terms = grammar.read_command(source)
    if terms[0].where and not where:
        start = Place(file, terms[0].line, terms[0].column)
        raise source.error("only a query or a rule can have conditions after `where`", start)
    return terms


def parse_sort(text: str, prefixes: Mapping[str, str] | None = None) -> Expression:
    """Read one sort expression.

    >>> parse_sort("setOf(person)")
    SetOf(element=Named(name='person'))
    """
    source = ParseState(text, None, prefixes)
    if sort := fast_path.read_sort(source):
        return sort
    from hoot.syntax import grammar

    return grammar.read_sort(source)
