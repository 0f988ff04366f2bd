"""Terms, triples and property paths, from SPARQL's syntax to the algebra."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, pairwise

from hoot.base.literal import BOOLEAN, DOUBLE, INTEGER, LANG_STRING, Literal
from hoot.base.names import RDF, TYPE, XSD
from hoot.query import operators as a
from hoot.query.operators import Var
from hoot.query.solutions import Object
from hoot.sparql.lexer import Lexer, Token
from hoot.sparql.syntax_tree import Tree

Syntax = Tree | Token
Term = Var | Object | Literal
# A subject, a predicate or a path, and an object.
Pattern = tuple[Term, Syntax, Term]
# Gives the literals that one in a triple pattern matches.
Spellings = Callable[[Literal], Sequence[Literal]]

_FIRST, _REST = (Token("IRI", RDF + name, 0, 0) for name in ("first", "rest"))


def is_hidden(name: str) -> bool:
    """Say whether a variable stands for a blank node, or for something that has no name."""
    return name.startswith("_:")


def constant(node: Syntax) -> Object | Literal:
    if isinstance(node, Tree):
        text, suffix = (token.value for token in node.children)
        if node.type == "tagged":
            return Literal(text, LANG_STRING, suffix.lower())
        return Literal(text, suffix)
    match node.type:
        case "IRI":
            return str.__new__(Object, node.value)
        case "A" | "NIL":
            return Object(TYPE if node.type == "A" else RDF + "nil")
        case "STRING":
            return Literal(node.value)
        case "BOOLEAN":
            return Literal(node.value.lower(), BOOLEAN)
    datatype = XSD + "decimal" if "." in node.value else INTEGER
    return Literal(node.value, DOUBLE if "e" in node.value.lower() else datatype)


class BasicPatterns:
    """Reads the blocks of triples of one query, and notes the `properties` and `classes` named."""

    def __init__(self, lexer: Lexer, spellings: Spellings | None) -> None:
        self.lexer, self.spellings = lexer, spellings
        self.properties: dict[str, None] = {}
        self.classes: dict[str, None] = {}
        # The variables that stand where no literal can.
        self.names: set[str] = set()
        self._numbers = count(1)
        self._labels: set[str] = set()
        self._used_labels: set[str] = set()

    def fresh(self) -> Var:
        """Return a hidden variable. No label in a query starts as its does."""
        return Var(f"_:-{next(self._numbers)}")

    def patterns(self, block: Tree | None) -> list[Pattern]:
        """Return a block's triples, with a hidden variable for each blank node."""
        found: list[Pattern] = []
        for subject in block.children if block else ():
            node, properties = subject.children
            self._describe(self._term(node, found), properties, found)
        return found

    def expression(self, blocks: Sequence[Tree]) -> tuple[a.Expression, list[str]]:
        """Return the blocks of one basic graph pattern, and the variables that they bind."""
        self._labels = set()
        patterns = [pattern for block in blocks for pattern in self.patterns(block)]
        self._used_labels |= self._labels
        ends = (term for s, p, o in patterns for term in (s, predicate(p), o))
        names = list(dict.fromkeys(term.name for term in ends if isinstance(term, Var)))
        self.names.update(
            t.name for s, p, _ in patterns for t in (s, predicate(p)) if isinstance(t, Var)
        )
        joined = a.Join(*(self._path(*pattern) for pattern in patterns))
        shown = [name for name in names if not is_hidden(name)]
        return (joined if shown == names else a.Project(joined, shown)), shown

    def _describe(self, subject: Term, properties: Tree | None, found: list[Pattern]) -> None:
        for property in properties.children if properties else ():
            verb, *objects = property.children
            for node in objects:
                inner: list[Pattern] = []
                found += [(subject, verb, self._term(node, inner)), *inner]

    def _term(self, node: Syntax, found: list[Pattern]) -> Term:
        if isinstance(node, Token):
            if node.type == "BLANK":
                if node.value in self._used_labels:
                    message = (
                        f"{node.value} is used in two basic graph patterns; make it a variable"
                    )
                    raise self.lexer.error(message, node.start)
                self._labels.add(node.value)
            if node.type in ("VAR", "BLANK"):
                return Var(node.value)
            return self.fresh() if node.type == "ANON" else constant(node)
        if node.type == "blank":
            self._describe(blank := self.fresh(), node.children[0], found)
            return blank
        if node.type != "collection":
            return constant(node)
        cells: list[Term] = [*(self.fresh() for _ in node.children), Object(RDF + "nil")]
        for member, (cell, rest) in zip(node.children, pairwise(cells), strict=True):
            found += [(cell, _FIRST, self._term(member, found)), (cell, _REST, rest)]
        return cells[0]

    def _path(self, start: Term, path: Syntax, end: Term) -> a.Expression:
        if isinstance(path, Token):
            return self._triple(start, path, end)
        parts = path.children
        match path.type:
            case "inverse":
                return self._path(end, parts[0], start)
            case "path":
                return a.Union(*(self._path(start, part, end) for part in parts))
            case "sequence":
                stops = pairwise([start, *(self.fresh() for _ in parts[1:]), end])
                steps = (self._path(s, part, e) for part, (s, e) in zip(parts, stops, strict=True))
                return a.Project(a.Join(*steps), _variables(start, end))
            case "negated":
                return a.Union(*self._negated(start, parts, end))
        return self._closure(start, parts[0], parts[1].value, end)

    def _triple(self, start: Term, verb: Token, end: Term) -> a.Expression:
        name = Var(verb.value) if verb.type == "VAR" else str(constant(verb))
        if name == TYPE and isinstance(end, Object):
            self.classes[str(end)] = None
        elif isinstance(name, str):
            self.properties[name] = None
        if self.spellings and isinstance(end, Literal) and (forms := self.spellings(end)):
            triples = [a.Triple(start, name, form) for form in forms]
            return a.Union(*triples) if triples[1:] else triples[0]
        return a.Triple(start, name, end)

    def _negated(self, start: Term, parts: list[Syntax], end: Term) -> Iterator[a.Expression]:
        forward = [part for part in parts if isinstance(part, Token)]
        backward = [part.children[0] for part in parts if isinstance(part, Tree)]
        for subject, excluded, value in ((start, forward, end), (end, backward, start)):
            if excluded:
                verb = self.fresh()
                iris = (constant(token) for token in excluded if token.type != "NIL")
                test = a.Call("and", *(a.Call("!=", verb, iri) for iri in iris))
                kept = a.Filter(a.Triple(subject, verb, value), test)
                yield a.Project(kept, _variables(start, end))

    def _closure(self, start: Term, path: Syntax, times: str, end: Term) -> a.Expression:
        first = start if isinstance(start, Var) else self.fresh()
        last = end if isinstance(end, Var) and end != start else self.fresh()
        found: a.Expression = a.Closure(self._path(first, path, last), first, last, times)
        if isinstance(start, Var) and start == end:
            return a.Project(a.Filter(found, a.Call("sameTerm", first, last)), [start])
        fixed = {v: term for v, term in ((first, start), (last, end)) if not isinstance(term, Var)}
        if not fixed:
            return found
        columns = _variables(start, end)
        found = a.Project(a.Join(a.Values(fixed, [fixed.values()]), found), columns)
        if (times == "+" and not _can_be_empty(path)) or len(set(fixed.values())) > 1:
            return found
        # No steps lead from a constant to itself, even if the graph does not hold it.
        return a.Distinct(a.Union(found, a.Values(columns, [[*fixed.values()][: len(columns)]])))


def predicate(verb: Syntax) -> Term | None:
    """Return a predicate as a term, or None if it is a longer path."""
    if isinstance(verb, Tree):
        return None
    return Var(verb.value) if verb.type == "VAR" else constant(verb)


def _variables(*terms: Term) -> list[Var]:
    return list(dict.fromkeys(term for term in terms if isinstance(term, Var)))


def _can_be_empty(path: Syntax) -> bool:
    if isinstance(path, Token) or path.type in ("negated", "sequence"):
        return False
    if path.type == "repeated":
        return path.children[1].value != "+" or _can_be_empty(path.children[0])
    return any(map(_can_be_empty, path.children))
