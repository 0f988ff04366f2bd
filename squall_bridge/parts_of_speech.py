"""Words: the parts that each token can play in a sentence, and what it means in each."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from attrs import evolve, field, frozen

from hoot import HootError, Literal, Object
from hoot.algebra import Name, Var
from squall_bridge import predicates
from squall_bridge.discourse import Description, Occurrence, Relation
from squall_bridge.known_names import OWN, STANDARD, Choice, Names, Rivals, split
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
INDIVIDUAL = frozenset(("term", "individual"))
_VERB = frozenset(("transitive", "intransitive"))
_EXTRA = {"thing": CLASS_KINDS - _VERB, "trans": {"closure"}, "opt": {"closure"}}


class Unknown(NamedTuple):
    """A name that the knowledge base lacks, used as a sort, a feature or an object."""

    kind: str
    word: "Word"


@frozen(eq=False)
class Word(Occurrence):
    """An occurrence with the parts of speech that it can be, and its meaning as each.

    A word with `rivals` of some kind is ambiguous only if it is read as that kind.
    """

    lexicon: "Lexicon" = field(repr=False)
    kinds: frozenset[str]
    name: Name = field(factory=Name)
    value: Var | Literal | None = None
    rivals: Rivals = field(factory=dict, kw_only=True)
    is_known: bool = field(default=True, kw_only=True)
    is_inflected: bool = field(default=False, kw_only=True)
    is_guess: bool = field(default=False, kw_only=True)
    backwards: bool = field(default=False, kw_only=True)

    def term(self) -> Term:
        if self.value:
            return self.value
        self.lexicon.has_puns |= bool(self.name.sort or self.name.feature)
        for kind in ("object", "sort", "feature"):
            if iri := self._as(kind):
                return iri
        return self._new("object")

    def sort(self) -> Object:
        return self._as("sort") or self._new("sort")

    def description(self) -> Description:
        sort = self._as("sort")
        if self.stem == "thing" or sort in _EVERYTHING:
            return predicates.anything
        if sort == RDF + "List":
            return predicates.is_list
        if not sort and self.stem in predicates.CLASSES:
            return predicates.CLASSES[self.stem]
        return predicates.member_of(sort or self.value or self._new("sort"))

    def relation(self) -> Relation:
        feature = self._as("feature")
        if not feature and self.stem in predicates.PROPERTIES:
            return predicates.PROPERTIES[self.stem]
        link = predicates.link(feature or self.value or self._new("feature"))
        return (lambda x, y, context: link(y, x, context)) if self.backwards else link

    def role(self) -> Object:
        return self._as("feature") or predicates.PREPOSITIONS.get(self.stem) or self._new("feature")

    def _as(self, kind: str) -> Object | None:
        if rivals := self.rivals.get(kind):
            listed = ", ".join(dict.fromkeys(f"<{rival.iri}>" for rival in rivals[:8]))
            what = {"sort": "class", "feature": "property", "object": "object"}[kind]
            message = f"the {what} name {self.token.text} is ambiguous; write one of {listed}"
            raise self.token.error(message)
        iri: Object | None = getattr(self.name, kind)
        if iri and self.is_guess:
            self.lexicon.guesses[self.token.text] = Choice(iri, self.backwards)
        return iri

    def placed(self, position: int, noun: str) -> "Word":
        """Return the word at its position, with the noun that comes next."""
        own = self.stem if self.stem in _IMPLIED else "x" if self.stem == "[" else noun
        return evolve(self, position=position, noun=own)

    def implied(self) -> "Word":
        """Return the noun that a word such as `who` or `when` stands for."""
        text = _IMPLIED[self.stem]
        if not self.lexicon.names.find(text) and self.lexicon.names.find(text.title()):
            text = text if text == "thing" else text.title()
        if text == "person" and self.lexicon.is_english and not self.lexicon.names.find(text).sort:
            text = "thing"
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
    """The words of one sentence. `unknown` gathers the new names that its meaning uses.

    The meaning `has_puns` if it takes a class or a property for a thing. `guesses` has the
    words that it takes for a name of which they are a part, and `quoted` the possible labels.
    """

    def __init__(self, names: Names, *, is_english: bool = False) -> None:
        self.names, self.is_english = names, is_english
        self.has_puns = False
        self.guesses: dict[str, Choice] = {}
        self.quoted: dict[Literal, Word] = {}
        self.prefixes = dict(names.prefixes)
        self.unknown: dict[Object, Unknown] = {}
        self._namespaces: dict[str, str] = {}

    def namespace(self, kind: str) -> str:
        if kind not in self._namespaces:
            self._namespaces[kind] = self.prefixes.get("") or self.names.namespace(kind)
        return self._namespaces[kind]

    def tokens(self, sentence: str) -> Iterator[Token]:
        """Yield a sentence's tokens, and take note of the prefixes that it declares."""
        is_first = True
        for token in tokens(sentence):
            if token.kind == "prefix":
                self.prefixes[token.part("label")] = token.part("namespace")[1:-1]
            else:
                yield self._uncapitalised(token) if is_first else token
                is_first = False

    def words(self, sentence: str) -> list[Word]:
        found = list(map(self.word, self.tokens(sentence)))
        noun = "x"
        for position in reversed(range(len(found))):
            found[position] = word = found[position].placed(position, noun)
            if word.token.kind == "name" and "noun" in word.kinds:
                noun = variable_name(word.stem)
        return found

    def word(self, token: Token) -> Word:
        text = token.text
        if token.kind == "variable":
            return self._variable(token)
        if token.kind in ("string", "number") or text in ("true", "false"):
            size = {"size"} if text.isdecimal() and len(text) < 19 else set()
            word = Word(token, text, self, INDIVIDUAL | size, value=self._literal(token))
            return self._labelled(word) if re.fullmatch("'[^'].*'", text) else word
        if (sign := _SIGNS.get(text, text)) in predicates.PROPERTIES and token.kind == "sign":
            return Word(token, sign, self, frozenset(("transitive", "built-in")))
        keyword = _SYNONYMS.get(text, text) or "end"
        if token.kind != "name" or keyword in KEYWORDS:
            return Word(token, keyword, self, frozenset((keyword, *_EXTRA.get(keyword, ()))))
        try:
            return self._name(token)
        except HootError as error:
            raise token.error(error.message) from None

    def _labelled(self, string: Word) -> Word:
        """Let a string in single quotes be also the class or the property with that label."""
        assert isinstance(string.value, Literal)
        try:
            name = self.names.find(string.token.text)
        except HootError:
            return string
        kinds = (CLASS_KINDS if name.sort else set()) | (PROPERTY_KINDS if name.feature else set())
        word = evolve(string, kinds=string.kinds | kinds, name=name)
        if name:
            self.quoted[string.value] = word
        return evolve(word, kinds=word.kinds - {"individual"}) if kinds else word

    def _uncapitalised(self, token: Token) -> Token:
        """Let a sentence start with `Which`. The word `A` is a name, as it is elsewhere."""
        text = token.text.lower()
        is_keyword = token.text.istitle() and text in KEYWORDS and text != "a"
        return (
            token._replace(text=text) if is_keyword and not self.names.find(token.text) else token
        )

    def _variable(self, token: Token) -> Word:
        name, mark, _ = token.text.replace("_:", "?_", 1)[1:].partition("-")
        kinds = _VERB if mark else INDIVIDUAL | {"variable", "class", "property", "transitive"}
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
            return Word(token, stem, self, INDIVIDUAL, is_known=False)
        is_verb = unmarked != token.text
        stem = self._expanded(unmarked, token)
        for form in _forms(stem):
            word = self._known(token, form)
            if word and word.kinds & (_VERB | {"aggregator"}):
                kinds = word.kinds & {*_VERB, "built-in"} if is_verb else word.kinds - INDIVIDUAL
                return evolve(word, kinds=kinds, is_inflected=True)
        if is_verb:
            return Word(token, stem, self, _VERB, is_known=False)
        if split(stem.strip("<>"))[1][:1].isupper():
            return Word(token, stem, self, INDIVIDUAL | {"class", "noun"}, is_known=False)
        kinds = (CLASS_KINDS | PROPERTY_KINDS | {"term"}) - {"known-class"}
        return Word(token, stem, self, kinds, is_known=False)

    def _known(self, token: Token, stem: str) -> Word | None:
        """Return a name of the knowledge base, or else a built-in one."""
        name, rivals = self.names.look_up(stem)
        if stem in predicates.CLASSES and name.sort and stem not in self.names.view.sorts:
            name = name._replace(sort=None)
        kinds = {"term"} if name else set()
        # A class or a property is the last thing to be read as an apposition, object or not.
        kinds |= INDIVIDUAL if name.object and not (name.sort or name.feature) else set()
        kinds |= CLASS_KINDS if name.sort or stem in predicates.CLASSES else set()
        kinds |= PROPERTY_KINDS if name.feature else _built_in(stem)
        return Word(token, stem, self, frozenset(kinds), name, rivals=rivals) if kinds else None


def variable_name(stem: str) -> str:
    return re.sub(r"\W", "_", split(stem.strip("<>"))[1], flags=re.ASCII) or "x"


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
