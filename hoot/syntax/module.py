"""What one HOOT text holds, and the state of reading it."""

from collections.abc import Mapping

from attrs import define, field

from hoot.base.errors import HootError, Place
from hoot.base.limits import LINK_ALLOWANCE
from hoot.base.literal import BOOLEAN, LANG_STRING, Literal
from hoot.base.names import OBJECT, STANDARD_PREFIXES, name_of
from hoot.syntax import lexicon
from hoot.syntax.axioms import Axiom, World
from hoot.syntax.raw import RawTerm

TOO_MANY_LINKS = (
    f"the lists around is-a multiply out to more than {LINK_ALLOWANCE:,} links; "
    "put one sort between them"
)


@define
class Module:
    """The statements of a text, sorted into the three boxes.

    The is-a links are three parallel lists, since there may be millions. `name.` is a link to
    `@`. An entry of `objects` or `queries` is one statement: terms that share their tags.
    """

    file: str | None = None
    prefixes: dict[str, str] = field(factory=dict)
    imports: list[tuple[str, Place]] = field(factory=list)
    world: World | None = None
    subsorts: list[str] = field(factory=list)
    supersorts: list[str] = field(factory=list)
    link_lines: list[int] = field(factory=list)
    axioms: list[Axiom] = field(factory=list)
    objects: list[list[RawTerm]] = field(factory=list)
    queries: list[list[RawTerm]] = field(factory=list)


class ParseState:
    """A text, the offset of its next statement, and the module that it has given so far."""

    def __init__(self, text: str, file: str | None, prefixes: Mapping[str, str] | None) -> None:
        self.text = text
        self.file = file
        self.offset = 0
        self.is_dotless = "." not in text
        self.prefixes = {**STANDARD_PREFIXES, **(prefixes or {})}
        self.module = Module(file)
        self._located = self._line_start = 0
        self._line = 1
        # The names that have been read under the present prefixes, by how they are written.
        self._names: dict[str, str] = {}

    def locate(self, offset: int) -> tuple[int, int]:
        """Return a line and a column, at a cost that grows with the distance from the last."""
        if offset >= self._located:
            last = self.text.rfind("\n", self._located, offset)
            if last >= 0:
                self._line += self.text.count("\n", self._located, offset)
                self._line_start = last + 1
            self._located = offset
        elif offset < self._line_start:
            self._line -= self.text.count("\n", offset, self._line_start)
            self._line_start = self.text.rfind("\n", 0, offset) + 1
            self._located = offset
        return self._line, offset - self._line_start + 1

    def place(self, offset: int) -> Place:
        return Place(self.file, *self.locate(offset))

    def error(self, message: str, place: Place) -> HootError:
        line = place.line or 1
        return HootError(message, place, self.text.split("\n", line)[line - 1].rstrip("\r"))

    def declare(self, prefix: str, iri: str) -> None:
        self.prefixes[prefix] = self.module.prefixes[prefix] = iri
        self._names.clear()

    def add_terms(self, terms: list[RawTerm], has_variable: bool) -> None:
        ground = not (has_variable or terms[0].where) and all(
            term.tag and term.tag[0] == "#" for term in terms
        )
        (self.module.objects if ground else self.module.queries).append(terms)

    def has_prefix(self, name: str) -> bool:
        """Tell whether what comes before the colon is a prefix in scope."""
        prefix = name.partition(":")[0]
        return prefix in self.prefixes or lexicon.read_tag_id(prefix) in self.prefixes

    def is_obo_id(self, name: str) -> bool:
        return not self.has_prefix(name) and bool(lexicon.OBO_ID.fullmatch(name))

    def is_whole_tag(self, tag: str) -> bool:
        """Tell `#ex:ann` and `#EX:0000001` from `#P1:person` and `#V:42`, a tag and its sort."""
        if tag.startswith(("#<", "#_:", "#'")) or self.has_prefix(tag[1:]):
            return True
        number = tag.partition(":")[2]
        return self.is_obo_id(tag[1:]) and number[0] == "0" and len(number) > 3

    def iri(self, text: str) -> str:
        """Read an IRI in brackets or a prefixed name."""
        if text[0] == "<":
            return lexicon.read_iri(text)
        prefix, _, local = text.partition(":")
        base = self.prefixes.get(prefix) or self.prefixes.get(lexicon.read_tag_id(prefix))
        if base is None:
            raise HootError(undeclared(prefix))
        return base + lexicon.read_local(local)

    def name(self, text: str) -> str:
        """Read the name of a sort or a feature."""
        if (name := self._names.get(text)) is None:
            name = self._names[text] = self._name(text)
        return name

    def _name(self, text: str) -> str:
        if text[0] == "'":
            return lexicon.read_label(text)
        if ":" in text and self.is_obo_id(text):
            return f"'{text}'"
        if ":" in text or text[0] == "<":
            return name_of(self.iri(text))
        if text in lexicon.RESERVED:
            raise HootError(f"{text} is a reserved word")
        return lexicon.read_identifier(text)

    def tag(self, text: str) -> str:
        sign, rest = text[0], text[1:]
        if sign != "#":
            return sign + lexicon.read_tag_id(rest)
        if rest[0] == "<":
            return "#" + lexicon.read_iri(rest)
        if rest.startswith("_:"):
            return "#_:" + lexicon.read_local(rest[2:])
        if rest[0] == "'" or (":" in rest and self.is_obo_id(rest)):
            return "#" + self.name(rest)
        if ":" in rest:
            return "#" + self.iri(rest)
        return "#" + OBJECT + lexicon.read_tag_id(rest)

    def value(self, text: str) -> Literal:
        if text[0] == '"':
            quoted, _, suffix = text[1:].rpartition('"')
            lexical = lexicon.unescape(quoted)
            if not suffix:
                return Literal(lexical)
            if suffix[0] == "@":
                return Literal(lexical, LANG_STRING, suffix[1:].lower())
            if ":" not in suffix:
                raise HootError("a datatype is an IRI or a prefixed name, such as xsd:date")
            return Literal(lexical, self.iri(suffix[2:]))
        if text[0] == "'":
            return lexicon.read_character(text)
        return Literal(text, BOOLEAN) if text[0] in "tf" else lexicon.read_number(text)


def undeclared(prefix: str) -> str:
    return f"the prefix {prefix}: is not declared; add 'prefix {prefix}: <IRI>.' before it"
