"""The parser of OWL's functional syntax.

A tree is a list: the name of a construct, and then its parts. A name, a literal or a number is its
key. Lists of one member or none are taken too, since the OWL API writes them.

The parser is our own because py-horned-owl keeps no lines, refuses some of what the OWL API
writes, and takes three times as long to give its axioms to Python.
"""

import re
from collections.abc import Iterator
from itertools import islice
from operator import length_hint
from typing import Any

from hoot.base.errors import HootError, Place, suggestion
from hoot.base.limits import EXPRESSION_DEPTH, OWL_COUNT_DIGITS
from hoot.base.literal import STRING, Literal
from hoot.base.names import RDF, STANDARD_PREFIXES
from hoot.columns.memo import Memo

Tree = list[Any]

ABSOLUTE = re.compile(r"[A-Za-z][\w+.-]*:")
UNSAFE = re.compile(r'[\x00-\x20"<>\\^`{|}]')

_NAME = r'[^\s()"<>#\\]++(?:\\\S[^\s()"<>#\\]*+)*+'
_IRI = r"<[^<>\s]*+>"
_PREFIX = rf"Prefix\s*+\(\s*+[^\s:()]*+:\s*+=\s*+{_IRI}\s*+\)"
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_LITERAL = rf"{_STRING}(?:\s*+@[A-Za-z][A-Za-z0-9-]*+|\s*+\^\^\s*+(?:{_IRI}|{_NAME}))?"
_LITERAL_PARTS = re.compile(rf"(?s)({_STRING})\s*(?:@(.+)|\^\^\s*(.+))?")
# What may hold a quote that starts no string.
OPAQUE = rf"(?s){_STRING}|{_IRI}|#[^\r\n]*+"
_TOKEN = re.compile(
    rf'(?s)[)\n]|{_PREFIX}|[A-Za-z]++\s*+\(|{_NAME}|{_IRI}|{_LITERAL}|#[^\n]*+|".*|\S'
)
# The text is cut into tokens so many characters at a time.
_CHUNK = 1 << 20

_KEYS = {"name": "a name", "blank": "an anonymous individual"}
_KEYS |= {"literal": "a literal", "number": "a number"}
# The grammar: the slots of each construct. `?` marks one that may be empty, `*` one for any number.
_CLASSES = {
    **dict.fromkeys(("ObjectIntersectionOf", "ObjectUnionOf"), "class*"),
    "ObjectComplementOf": "class",
    "ObjectOneOf": "individual*",
    **dict.fromkeys(("ObjectSomeValuesFrom", "ObjectAllValuesFrom"), "role class"),
    "ObjectHasValue": "role individual",
    "ObjectHasSelf": "role",
    **{f"Object{bound}Cardinality": "number role class?" for bound in ("Min", "Max", "Exact")},
    **dict.fromkeys(("DataSomeValuesFrom", "DataAllValuesFrom"), "name range range*"),
    "DataHasValue": "name literal",
    **{f"Data{bound}Cardinality": "number name range?" for bound in ("Min", "Max", "Exact")},
}
_RANGES = {
    **dict.fromkeys(("DataIntersectionOf", "DataUnionOf"), "range*"),
    "DataComplementOf": "range",
    "DataOneOf": "literal*",
    "DatatypeRestriction": "name name literal",
}
_ENTITIES = dict.fromkeys(("Class", "Datatype", "NamedIndividual"), "name")
_ENTITIES |= {f"{kind}Property": "name" for kind in ("Object", "Data", "Annotation")}
_ATOMS = {
    "ClassAtom": "class argument",
    "DataRangeAtom": "range value",
    "ObjectPropertyAtom": "role argument argument",
    "DataPropertyAtom": "name subject value",
    "BuiltInAtom": "name value*",
    **dict.fromkeys(("SameIndividualAtom", "DifferentIndividualsAtom"), "argument argument"),
}
_TRAITS = "Functional InverseFunctional Reflexive Irreflexive Symmetric Asymmetric Transitive"
_AXIOMS = {
    "Declaration": "entity",
    "SubClassOf": "class class",
    **dict.fromkeys(("EquivalentClasses", "DisjointClasses"), "class class*"),
    "DisjointUnion": "name class*",
    "SubObjectPropertyOf": "path role",
    **dict.fromkeys(("EquivalentObjectProperties", "DisjointObjectProperties"), "role role*"),
    "InverseObjectProperties": "role role",
    **dict.fromkeys(("ObjectPropertyDomain", "ObjectPropertyRange"), "role class"),
    **{f"{trait}ObjectProperty": "role" for trait in _TRAITS.split()},
    **dict.fromkeys(("SubDataPropertyOf", "SubAnnotationPropertyOf"), "name name"),
    **dict.fromkeys(("EquivalentDataProperties", "DisjointDataProperties"), "name name*"),
    "DataPropertyDomain": "name class",
    **dict.fromkeys(("DataPropertyRange", "DatatypeDefinition"), "name range"),
    "FunctionalDataProperty": "name",
    "HasKey": "class ( (",
    **dict.fromkeys(("SameIndividual", "DifferentIndividuals"), "individual individual*"),
    "ClassAssertion": "class individual",
    **{f"{no}ObjectPropertyAssertion": "role individual individual" for no in ("", "Negative")},
    **{f"{no}DataPropertyAssertion": "name individual literal" for no in ("", "Negative")},
    "AnnotationAssertion": "name individual annotating",
    **dict.fromkeys(("AnnotationPropertyDomain", "AnnotationPropertyRange"), "name name"),
    "DLSafeRule": "Body Head",
}
_CONSTRUCTS = {
    **_CLASSES,
    **_RANGES,
    **_ENTITIES,
    **_ATOMS,
    **{name: "Annotation* " + slots for name, slots in _AXIOMS.items()},
    "Ontology": "name? name? axiom*",
    "Annotation": "Annotation* name annotating",
    **dict.fromkeys(("Import", "ObjectInverseOf", "Variable"), "name"),
    "ObjectPropertyChain": "role role*",
    "(": "role*",
    **dict.fromkeys(("Body", "Head"), "atom*"),
}
# What each slot is called, and what fits it. Any other slot is for the one thing of that name.
_SLOTS = {
    "class": ("a class", ["name", *_CLASSES]),
    "range": ("a data range", ["name", *_RANGES]),
    "role": ("a property", ["name", "ObjectInverseOf"]),
    "path": ("a property", ["name", "ObjectInverseOf", "ObjectPropertyChain"]),
    "individual": ("an individual", ["name", "blank"]),
    "annotating": ("a value", ["name", "blank", "literal"]),
    "argument": ("an individual or a variable", ["name", "blank", "Variable"]),
    "subject": ("an individual or a variable", ["name", "blank", "literal", "Variable"]),
    "value": ("a literal or a variable", ["literal", "Variable"]),
    "entity": ("Class, ObjectProperty or another kind of name", [*_ENTITIES]),
    "atom": ("an atom", [*_ATOMS]),
    "axiom": ("an axiom", ["Import", "Annotation", *_AXIOMS]),
}
_SPACE, _CLOSE, _OPEN = object(), object(), object()


class _State(dict[str, "_State"]):
    """The kinds of token that may come next in a construct, each with the state after it."""

    def __init__(self, *wanted: str) -> None:
        self.wanted = wanted


def _automaton(slots: str, after: _State) -> _State:
    for slot in reversed(slots.split()):
        name = slot.rstrip("?*")
        wording, kinds = _SLOTS.get(name) or (_KEYS.get(name, name), [name])
        state = _State(wording)
        if slot != name:
            state.wanted += after.wanted
            state.update(after)
        state.update(dict.fromkeys(kinds, state if slot.endswith("*") else after))
        after = state
    return after


def _starts() -> dict[str, _State]:
    end, facets = _State(")"), _State("a facet", ")")
    end[")"] = facets[")"] = end
    facets["name"] = _automaton("literal", facets)
    return {
        name: _automaton(slots, facets if name == "DatatypeRestriction" else end)
        for name, slots in _CONSTRUCTS.items()
    }


_STARTS = _starts()
_FINISHED = _State("the end of the file")
_DOCUMENT = _automaton("Prefix* Ontology", _FINISHED)


def parse(
    text: str, file: str | None, prefixes: dict[str, str], newline: str = "\n"
) -> Iterator[tuple[int, Tree]]:
    """Yield each axiom, import and annotation with its line, after the ontology's own name.

    The prefixes that are declared are added to `prefixes`. `newline` stands for one in literals.

    >>> list(parse("Prefix(:=<urn:x:>) Ontology(<urn:o>\\nSubClassOf(:a :b))", None, {}))
    [(1, ['Ontology', 'urn:o']), (2, ['SubClassOf', 'urn:x:a', 'urn:x:b'])]
    """
    meanings = Memo(_Lexicon(prefixes, newline).meaning)
    line, first_line, state, tree = 1, 1, _DOCUMENT, Tree()
    stack: list[tuple[_State, Tree]] = []
    header: Tree | None = None
    for start, tokens in _chunks(text):
        rest = iter(tokens)
        try:
            for token in rest:
                action, kind, newlines = meanings[token]
                line += newlines
                if action is _SPACE:
                    continue
                if (following := state.get(kind)) is None:
                    raise HootError(_unexpected(token, kind, state))
                if action is _OPEN:
                    if (depth := len(stack)) < 2:
                        if depth and header:
                            yield first_line, header
                        first_line, header = line - newlines, None
                    elif depth >= EXPRESSION_DEPTH:
                        raise HootError(f"the expression is nested more than {depth} deep")
                    stack.append((following, tree))
                    state, tree = _STARTS[kind], [kind]
                    if not depth:
                        header = tree
                elif action is _CLOSE:
                    state, outer = stack.pop()
                    if len(stack) > 1:
                        outer.append(tree)
                    elif stack or header:
                        yield first_line, tree
                    tree = outer
                else:
                    state = following
                    tree.append(action)
        except HootError as error:
            index = len(tokens) - length_hint(rest) - 1
            at = next(islice(_TOKEN.finditer(text, start), index, None)).start()
            place = Place(file, text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at))
            raise HootError(error.message, place).within(text) from None
    if state is not _FINISHED:
        message = "the ontology is not closed, so the file may be cut short"
        raise HootError(message, Place(file, text.rstrip().count("\n") + 1))


def _chunks(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the tokens, many at a time, beside the offset from which they were read."""
    start, size = 0, _CHUNK
    while start < len(text):
        end = text.find(")\n", start + size) + 2
        end = len(text) if end == 1 else end
        tokens = _TOKEN.findall(text, start, end)
        if end < len(text) and tokens[-1] != "\n":
            size *= 2  # The cut fell within a string.
            continue
        yield start, tokens
        start, size = end, _CHUNK


def _unexpected(token: str, kind: str, state: _State) -> str:
    shown = kind if kind in _CONSTRUCTS else token[:60]
    return f"unexpected {shown}; expected {' or '.join(dict.fromkeys(state.wanted))}"


class _Lexicon:
    def __init__(self, prefixes: dict[str, str], newline: str) -> None:
        self._prefixes, self._newline = prefixes, newline

    def meaning(self, token: str) -> tuple[Any, str, int]:
        """Return a token's key or what it does, its kind, and the newlines in it."""
        first, newlines = token[0], token.count("\n")
        if first == '"':
            return self._literal(token), "literal", newlines
        if first in "\n#":
            return _SPACE, "", newlines
        if token == ")":
            return _CLOSE, token, 0
        if token[-1] == "(" and "\\" not in token:
            if (name := token[:-1].rstrip() or token) == "Prefix":
                raise HootError("a prefix is declared as in Prefix(ex:=<http://example.org/>)")
            if name not in _CONSTRUCTS:
                raise HootError(f"OWL has no construct {name}{suggestion(name, _CONSTRUCTS)}")
            return _OPEN, name, newlines
        if token[-1] == ")" and re.fullmatch(_PREFIX, token):
            prefix, _, rest = token.partition("(")[2].partition(":")
            self._prefixes[prefix.strip()] = rest[rest.index("<") + 1 : rest.index(">")]
            return None, "Prefix", newlines
        if token.startswith("_:"):
            return token, "blank", 0
        if first == "<" or ":" in token:
            return self._iri(token), "name", 0
        if not (token.isascii() and token.isdecimal()):
            return token, "", 0
        if len(token.lstrip("0")) > OWL_COUNT_DIGITS:
            raise HootError("the cardinality is too large to read")
        return token.lstrip("0") or "0", "number", 0

    def _iri(self, token: str) -> str:
        if token == "<":
            raise HootError("the IRI has a space in it, or lacks its >")
        if token[0] == "<":
            iri = token[1:-1]
        else:
            prefix, colon, local = token.partition(":")
            base = self._prefixes.get(prefix) or STANDARD_PREFIXES.get(prefix)
            if not (base and colon):
                raise HootError(f"the prefix {prefix}: is not declared")
            iri = base + (re.sub(r"\\(.)", r"\1", local) if "\\" in local else local)
        if not ABSOLUTE.match(iri) or UNSAFE.search(iri):
            raise HootError(f"<{iri[:200]}> is not a full IRI")
        return iri

    def _literal(self, token: str) -> str:
        if not (parts := _LITERAL_PARTS.fullmatch(token)):
            raise HootError("the string is not closed, so the file may be cut short")
        text, language = parts[1][1:-1].replace(self._newline, "\n"), parts[2] or ""
        if "\\" in text:
            text = re.sub(r'\\(["\\])', r"\1", text)
        datatype = self._iri(parts[3]) if parts[3] else STRING
        if datatype == RDF + "PlainLiteral" and "@" in text:
            (text, _, language), datatype = text.rpartition("@"), STRING
        return Literal(text, datatype, language.lower()).key
