"""HOOT itself, as a language of the shell."""

import re
from collections.abc import Iterator
from typing import Any

from hoot.apps.shell import cursor
from hoot.apps.shell.completer import Completer
from hoot.apps.shell.language import Completion, Reply
from hoot.base.errors import HootError
from hoot.base.files.source import Source
from hoot.base.wording import plural
from hoot.kb.answers import Answers
from hoot.kb.knowledge_base import KnowledgeBase, snapshot_of
from hoot.kb.plans import answer_statement, language_of
from hoot.osf.unifier import walk
from hoot.output.export.whole_graph import with_own_prefixes
from hoot.query.solutions import Object
from hoot.syntax.module import Module
from hoot.syntax.parser import parse_module, parse_terms
from hoot.syntax.raw import RawTerm

# The file that findings give for what was typed.
TYPED = "<typed>"
_SPARQL_SIGN = re.compile(
    r"(?i)\b(select|ask|construct|describe|where)\s*([?$*{]|\(\s*\w+\s*\(|distinct)"
)


def typed(text: str) -> Any:
    """Return a text as an input that is HOOT, whatever other format it may look like."""
    source = Source.of_text(text, TYPED)
    source.format = "hoot"
    return source


class Inconsistent(HootError):
    """A term that was understood, and has no normal form."""


def _require_dot(tokens: list[re.Match[str]]) -> None:
    """Refuse a declaration with no dot, which may well have been meant as a question."""
    last = tokens[max((at + 1 for at, token in enumerate(tokens) if token[0] == "."), default=0) :]
    if last and last[0].lastgroup != "tag" and last[0][0] != "prefix":
        raise HootError("nothing was added; end a declaration with a dot, or ask with :why")


class Hoot:
    """Answers queries, also in SPARQL, normalises terms, and adds all other statements."""

    formats = Answers.FORMATS
    tokens = cursor.TOKENS

    def __init__(self, kb: KnowledgeBase) -> None:
        self._kb = kb
        self._completer: Completer | None = None

    def is_complete(self, text: str) -> bool:
        if self._is_sparql(text):
            from hoot.sparql.syntax_tree import is_unfinished

            return not is_unfinished(text, with_own_prefixes(self._kb.prefixes))
        return cursor.is_complete(text)

    def completions(self, before: str) -> Iterator[Completion]:
        if not self._completer or self._completer.snapshot is not snapshot_of(self._kb):
            self._completer = Completer(snapshot_of(self._kb), self._completer)
        return self._completer.completions(before)

    def run(self, text: str, format: str, limit: int | None) -> Iterator[Reply]:
        if self._is_sparql(text):
            yield Reply(self._kb.query(text))
            return
        if not (tokens := cursor.code(text)):
            return
        # Only the dot tells the declaration `person(age -> integer).` from the term.
        is_statement = tokens[-1][0] == "." and tokens[0].lastgroup != "tag"
        read = self._read(text, is_statement)
        if isinstance(read, Module):
            _require_dot(tokens)
            yield from self._run_statements(text, read)
            return
        tags = {term.tag[0] for term in walk(read) if term.tag}
        roots = [term.tag for term in read if term.tag and term.tag[0] == "#"]
        if not tags & {"?", "#"}:
            yield self._normal_forms(text)
        elif "?" in tags or len(roots) < len(read):
            yield Reply(self._kb.query(text))
        elif all(term.sort is None and term.members is None for term in read):
            yield from (Reply(self._kb.prepare("?X : @")(X=Object(tag[1:]))) for tag in roots)
        else:
            yield from self._run_statements(text, parse_module(text, None, self._kb.prefixes))

    def explain(self, text: str) -> str:
        return self._kb.query(text).explain()

    def sparql(self, text: str) -> str:
        return self._kb.sparql(text)

    def _is_sparql(self, text: str) -> bool:
        """A statement, too, may start with a word of SPARQL, as `select is-a action.` does."""
        if language_of(text, snapshot_of(self._kb)) != "sparql":
            return False
        try:
            parse_module(text, None, self._kb.prefixes)
        except HootError:
            return cursor.is_complete(text) or bool(_SPARQL_SIGN.search(text))
        return False

    def _read(self, text: str, is_statement: bool) -> Module | list[RawTerm]:
        """Read statements or terms. If the text is neither, blame the reading that got further."""
        errors = []
        for as_module in (is_statement, not is_statement):
            try:
                if as_module:
                    return parse_module(text, None, self._kb.prefixes)
                return parse_terms(text, self._kb.prefixes, where=True)
            except HootError as error:
                errors.append(error)
        raise max(errors, key=lambda error: (error.line or 0, error.column or 0)).within(text)

    def _normal_forms(self, text: str) -> Reply:
        forms = self._kb.normalize(text)
        if not forms:
            raise Inconsistent(forms.reason or "")
        return Reply(str(forms) + "\n% there may be more normal forms" * forms.truncated)

    def _run_statements(self, text: str, module: Module) -> Iterator[Reply]:
        counts = {
            "declaration": len(module.subsorts) + len(module.axioms) + len(module.prefixes),
            "object": sum(map(len, module.objects)),
            "import": len(module.imports),
        }
        if module.world not in (None, self._kb.world):
            raise HootError(f"the world is {self._kb.world}; change it with :world {module.world}")
        if any(counts.values()):
            self._kb.add(typed(text))
            yield Reply("added " + ", ".join(plural(n, kind) for kind, n in counts.items() if n))
        for terms in module.queries:
            try:
                yield Reply(Answers(answer_statement(terms, snapshot_of(self._kb), False)))
            except HootError as error:
                raise error.within(text) from None
