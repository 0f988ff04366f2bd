"""Words: the parts that each token can play in a sentence, and what it means in each."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from attrs import evolve, field, frozen

from hoot import HootError, Literal, Object
from hoot.algebra import Name, Var
from squall_bridge import predicates
from squall_bridge.discourse import Description, Occurrence, Relation
from squall_bridge.known_names import OWN, STANDARD, Names, split
from squall_bridge.logic import RDF, XSD, Term
from squall_bridge.tokeniser import Token, string_of, tokens

KEYWORDS = frozenset(
    """a and at because every exactly for has how if is maybe no not of only opt or per some such
    sym that the there thing this trans what when where whether which who whose why""".split()  # noqa: SIM905
)
# These are keywords only after another, so they can be names too.
SOFT_KEYWORDS = frozenset(("defined", "least", "many", "most"))
_SYNONYMS = {"an": "a", "are": "is", "have": "has", "things": "thing"}
_SIGNS = {"≤": "<=", "≥": ">=", "≠": "!="}
_IMPLIED = {
    **{"what": "thing", "who": "person", "when": "time", "where": "place"},
    **{"why": "reason", "because": "reason"},
}
_EVERYTHING = (STANDARD[1] + "Resource", STANDARD[2] + "Thing")

CLASS_KINDS = frozenset(("class", "known-class", "intransitive", "noun"))
PROPERTY_KINDS = frozenset(("property", "transitive", "role", "noun"))
_INDIVIDUAL = frozenset(("term", "individual"))
_VERB = frozenset(("transitive", "intransitive"))
_EXTRA = {"thing": CLASS_KINDS - _VERB, "trans": {"closure"}, "opt": {"closure"}}


class Unknown(NamedTuple):
    """A name that the knowledge base lacks, used as a sort, a feature or an object."""

    kind: str
    word: "Word"


@frozen(eq=False)
class Word(Occurrence):
    """An occurrence with the parts of speech that it can be, and its meaning as each."""

    lexicon: "Lexicon" = field(repr=False)
    kinds: frozenset[str]
    name: Name = field(factory=Name)
    value: Var | Literal | None = None

    def term(self) -> Term:
        name = self.name
        return self.value or name.object or name.sort or name.feature or self._new("object")

    def description(self) -> Description:
        sort = self.name.sort
        if self.stem == "thing" or sort in _EVERYTHING:
            return predicates.anything
        if sort == RDF + "List":
            return predicates.is_list
        if not sort and self.stem in predicates.CLASSES:
            return predicates.CLASSES[self.stem]
        return predicates.member_of(self.value or sort or self._new("sort"))

    def relation(self) -> Relation:
        if not self.name.feature and self.stem in predicates.PROPERTIES:
            return predicates.PROPERTIES[self.stem]
        return predicates.link(self.value or self.name.feature or self._new("feature"))

    def role(self) -> Object:
        return self.name.feature or predicates.PREPOSITIONS.get(self.stem) or self._new("feature")

    def implied(self) -> "Word":
        """Return the noun that a word such as `who` or `when` stands for."""
        text = _IMPLIED[self.stem]
        if not self.lexicon.names.find(text) and self.lexicon.names.find(text.title()):
            text = text if text == "thing" else text.title()
        return evolve(self.lexicon.word(self.token._replace(text=text)), position=self.position)

    def successor(self) -> "Word":
        """Return a second determiner for a word that holds two, as `whose` does."""
        return evolve(self, position=~self.position)

    def _new(self, kind: str) -> Object:
        stem = self.stem
        if stem.startswith("<"):
            iri = Object(stem[1:-1])
        elif stem.startswith("#"):
            iri = Object(OWN["object"] + stem[1:])
        else:
            iri = Object(self.lexicon.namespace(kind) + stem)
        self.lexicon.unknown.setdefault(iri, Unknown(kind, self))
        return iri


class Lexicon:
    """The words of one sentence. `unknown` gathers the new names that its meaning uses."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self.prefixes = dict(names.prefixes)
        self.unknown: dict[Object, Unknown] = {}
        self._namespaces: dict[str, str] = {}

    def namespace(self, kind: str) -> str:
        if kind not in self._namespaces:
            self._namespaces[kind] = self.prefixes.get("") or self.names.namespace(kind)
        return self._namespaces[kind]

    def words(self, sentence: str) -> list[Word]:
        found: list[Word] = []
        for token in tokens(sentence):
            if token.kind == "prefix":
                self.prefixes[token.part("label")] = token.part("namespace")[1:-1]
            else:
                found.append(self.word(token if found else self._uncapitalised(token)))
        noun = "x"
        for position in reversed(range(len(found))):
            word = found[position]
            own = word.stem if word.stem in _IMPLIED or word.stem == "[" else noun
            found[position] = evolve(word, position=position, noun=own.replace("[", "x"))
            if word.token.kind == "name" and "noun" in word.kinds:
                local = re.sub(r"\W", "_", split(word.stem.strip("<>"))[1], flags=re.ASCII)
                noun = local or "x"
        return found

    def word(self, token: Token) -> Word:
        text = token.text
        if token.kind == "variable":
            return self._variable(token)
        if token.kind in ("string", "number") or text in ("true", "false"):
            size = {"size"} if text.isdecimal() and len(text) < 19 else set()
            return Word(token, text, self, _INDIVIDUAL | size, value=self._literal(token))
        if (sign := _SIGNS.get(text, text)) in predicates.PROPERTIES and token.kind == "sign":
            return Word(token, sign, self, frozenset(("transitive", "built-in")))
        keyword = _SYNONYMS.get(text, text) or "end"
        if token.kind != "name" or keyword in KEYWORDS:
            return Word(token, keyword, self, frozenset((keyword, *_EXTRA.get(keyword, ()))))
        try:
            return self._name(token)
        except HootError as error:
            raise token.error(error.message) from None

    def _uncapitalised(self, token: Token) -> Token:
        """Let a sentence start with `Which`. The word `A` is a name, as it is elsewhere."""
        text = token.text.lower()
        is_keyword = token.text.istitle() and text in KEYWORDS and text != "a"
        return (
            token._replace(text=text) if is_keyword and not self.names.find(token.text) else token
        )

    def _variable(self, token: Token) -> Word:
        name, mark, _ = token.text.replace("_:", "?_", 1)[1:].partition("-")
        kinds = _VERB if mark else _INDIVIDUAL | {"variable", "class", "property", "transitive"}
        return Word(token, token.text, self, kinds, value=Var(name))

    def _literal(self, token: Token) -> Literal:
        text = token.text
        if token.kind == "name":
            return Literal(text, XSD + "boolean")
        if token.kind == "number":
            kind = "double" if "e" in text.lower() else "decimal" if "." in text else "integer"
            return Literal(text, XSD + kind)
        if language := token.part("language"):
            return Literal(string_of(token), RDF + "langString", language.lower())
        datatype = self._expanded(token.part("datatype") or f"<{XSD}string>", token)
        if not datatype.startswith("<"):
            raise token.error("the datatype needs a prefix that is declared")
        return Literal(string_of(token), datatype[1:-1])

    def _expanded(self, text: str, token: Token) -> str:
        """Turn a prefixed name into an `<IRI>`. Where `:` is not declared, `:x` is `x`."""
        prefix, colon, local = text.removeprefix("#").partition(":")
        if prefix.startswith("<"):
            return text.removeprefix("#")
        if colon and prefix in self.prefixes:
            return f"<{self.prefixes[prefix]}{local}>"
        if colon and prefix:
            known = ", ".join(f"{name}:" for name in sorted(self.prefixes)[:12])
            raise token.error(f"unknown prefix {prefix}:; there are {known}")
        return local if colon else text

    def _name(self, token: Token) -> Word:
        stem = self._expanded(token.text, token)
        unmarked = re.sub(r"-e?s$", "", token.text)
        exact = self._known(token, stem)
        soft = SOFT_KEYWORDS & {token.text}
        if exact:
            return evolve(exact, kinds=exact.kinds | soft)
        if soft:
            return Word(token, stem, self, soft)
        if token.text.startswith("#"):
            return Word(token, stem, self, _INDIVIDUAL)
        is_verb = unmarked != token.text
        stem = self._expanded(unmarked, token)
        for form in _forms(stem):
            word = self._known(token, form)
            if word and word.kinds & (_VERB | {"aggregator"}):
                kinds = word.kinds & {*_VERB, "built-in"} if is_verb else word.kinds - _INDIVIDUAL
                return evolve(word, kinds=kinds)
        if is_verb:
            return Word(token, stem, self, _VERB)
        if split(stem.strip("<>"))[1][:1].isupper():
            return Word(token, stem, self, _INDIVIDUAL | {"class", "noun"})
        return Word(token, stem, self, (CLASS_KINDS | PROPERTY_KINDS | {"term"}) - {"known-class"})

    def _known(self, token: Token, stem: str) -> Word | None:
        """Return a name of the knowledge base, or else a built-in one."""
        name = self.names.find(stem)
        if stem in predicates.CLASSES and name.sort and stem not in self.names.view.sorts:
            name = name._replace(sort=None)
        kinds = {"term"} if name else set()
        kinds |= _INDIVIDUAL if name.object else set()
        kinds |= CLASS_KINDS if name.sort or stem in predicates.CLASSES else set()
        kinds |= PROPERTY_KINDS if name.feature else _built_in(stem)
        return Word(token, stem, self, frozenset(kinds), name) if kinds else None


def _built_in(stem: str) -> frozenset[str]:
    tables: Mapping[frozenset[str], Mapping[str, object]] = {
        (PROPERTY_KINDS | {"built-in"}) - {"role"}: predicates.PROPERTIES,
        frozenset(("role", "noun")): predicates.PREPOSITIONS,
        frozenset(("aggregator", "noun")): predicates.AGGREGATORS,
    }
    return frozenset().union(*(kinds for kinds, table in tables.items() if stem in table))


def _forms(stem: str) -> Iterator[str]:
    """Yield a name, and then what it would be with and without the ending of a verb.

    >>> list(_forms("studies"))
    ['studies', 'studie', 'studi', 'study', 'studiess', 'studieses']
    """
    word, close = (stem[:-1], ">") if stem.endswith(">") else (stem, "")
    yield stem
    for old, new in (("s", ""), ("es", ""), ("ies", "y"), ("", "s"), ("", "es"), ("y", "ies")):
        if word.endswith(old) and word != old:
            yield word.removesuffix(old) + new + close
