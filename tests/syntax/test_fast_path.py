"""The fast path gives what the grammar gives, down to the columns and the errors."""

import subprocess
import sys

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hoot.base.errors import HootError
from hoot.syntax import fast_path, grammar
from hoot.syntax.module import ParseState
from hoot.syntax.parser import parse_module, parse_sort, parse_terms

PREFIXES = [{"ex": "http://e/"}, {"ex": "urn:hoot:sort#", "": "http://d/", "a": "a:"}]
NAMES = ["a", "b", "c-d", "e-", "ex:a", "ex:1.b", "<http://e/a,b>", "owl:Thing", "é", "e\u0301"]
NAMES += ["key", "prefix", "feature", "axiom", "domain", r"\u0061b", "<urn:hoot:sort#x>"]
ODD_NAMES = ["@", ":a", "no:a", "true", "is-a", "setOf", "<a>", "is-a:b", "true:a", r"a\b", "1"]
TAGS = ["#a", "#1", "#ex:a", "#<a:b>", "#_:b", "?X", "!Y", "#ex", "#P", "#é"]
VALUES = ["1", "-0x1F", "1.5", ".5", "1e-3", "true", '"a"', '"%\\""@fr', "'c'", '"1"^^xsd:int']
GAPS = ["", "", "", " ", " ", " ", " ", "\n", "\r\n", "\u00a0", " % a.\n", "/* a\n */", "//\r"]
NOISE = [*".,:;(){}&\\@=^/\"'<>#?!-_%1\n \u201c\u0301", "->", "/*", " is-a ", ""]


def name(random):
    return random.choice(NAMES if random.random() < 0.95 else ODD_NAMES)


def listed(random, make):
    return [part for _ in range(random.choice([1, 1, 2, 3])) for part in [",", *make()]][1:]


def sort(random):
    one, other = name(random), name(random)
    rare = [[one, "&", other], ["{", one, ";", other, "}"], [one, " \\ ", other]]
    return random.choice([[one]] * 20 + [["setOf", "(", one, ")"]] * 4 + rare)


def feature(random):
    arrow = random.choice(["->", "=>", "→", "⇒"])
    return random.choice([[], ["2", arrow], [name(random), arrow], [name(random), arrow]])


def term(random, depth=0, tagged=False):
    def argument():
        return feature(random) + term(random, depth + 1)

    match random.randrange(7 if depth < 2 else 4):
        case 0:
            return [random.choice(TAGS)]
        case 1:
            body = [random.choice(VALUES)]
        case 2:
            body = sort(random)
        case 3:
            body = ["{", "}"]
        case 4:
            body = ["{", *listed(random, lambda: term(random, depth + 1)), "}"]
        case _:
            body = [*sort(random), "(", *listed(random, argument), ")"]
    return [random.choice(TAGS), ":", *body] if tagged or random.random() < 0.3 else body


def names(random):
    return listed(random, lambda: [name(random)])


def statement(random):
    match random.randrange(8):
        case 0:
            return ["prefix ", random.choice(["ex", "", "b"]), ":", "<http://p/>", "."]
        case 1:
            return [*names(random), " is-a ", *names(random), "."]
        case 2:
            arrows = listed(random, lambda: [*sort(random), "->", *sort(random)])
            return [name(random), ":", *arrows, "."]
        case 3:
            ranges = listed(random, lambda: feature(random) + sort(random))
            return [name(random), "(", *ranges, ")", "."]
        case 4:
            return [name(random), "."]
        case _:
            return [*listed(random, lambda: term(random, tagged=True)), random.choice([".", " "])]


def spaced(random, parts):
    return "".join(part + random.choice(GAPS) for part in parts)


def link_line(random):
    link = f"{name(random)} is-a {name(random)}."
    rare = ["", "% a.", f"{name(random)} .", f"\ta is-a {' '.join(names(random))}. // b", link * 2]
    return random.choice([link] * 5 + rare) + random.choice(["\n", "\r\n"])


def mutations(random, text):
    yield text
    for _ in range(3):
        at = random.randrange(len(text) + 1)
        yield text[:at] + random.choice(NOISE) + text[at + random.randrange(3) :]


def in_full(value):
    """Spell out a result, with the places that equality ignores."""
    if attrs.has(type(value)):
        return type(value), in_full(attrs.astuple(value, recurse=False))
    return [in_full(part) for part in value] if isinstance(value, list | tuple) else value


def outcome(read, *arguments):
    try:
        return in_full(read(*arguments))
    except HootError as error:
        assert error.line and error.column and error.excerpt is not None
        return str(error)


def by_grammar(text, file, prefixes):
    source = ParseState(text, file, prefixes)
    while fast_path.skip(text, source.offset) < len(text):
        grammar.read_statement(source)
    return source.module


def agree(text, prefixes):
    expected = outcome(by_grammar, text, "f", prefixes)
    assert outcome(parse_module, text, "f", prefixes) == expected, text


RANDOM = st.randoms(use_true_random=True)


@settings(max_examples=600)
@given(RANDOM, st.sampled_from(PREFIXES))
def test_modules(random, prefixes):
    parts = [part for _ in range(random.randint(1, 3)) for part in statement(random)]
    for text in mutations(random, spaced(random, parts)):
        agree(text, prefixes)


@settings(max_examples=300)
@given(RANDOM, st.sampled_from(PREFIXES))
def test_runs_of_links(random, prefixes):
    lines = [link_line(random) for _ in range(random.choice([2, 3, 4, 30]))]
    for text in mutations(random, "a.\n" + "".join(lines)):
        agree(text, prefixes)


@settings(max_examples=400)
@given(RANDOM, st.sampled_from(PREFIXES))
def test_terms_and_sorts(random, prefixes):
    start = random.choice(["", "", "prefix b: <b:>. "])
    parts = [start, *listed(random, lambda: term(random)), random.choice([".", ""])]
    for text in mutations(random, spaced(random, parts)):
        expected = outcome(grammar.read_command, ParseState(text, None, prefixes))
        assert outcome(parse_terms, text, prefixes) == expected, text
    for text in mutations(random, spaced(random, sort(random))):
        expected = outcome(grammar.read_sort, ParseState(text, None, prefixes))
        assert outcome(parse_sort, text, prefixes) == expected, text


@pytest.mark.parametrize("form", ["s{}", "ex:s{}", "<http://e/{}>", "é{}"])
def test_links_across_many_windows(form):
    lines = [f"{form.format(i)} is-a {form.format(i // 2)}.\n" for i in range(6000)]
    lines[700], lines[5000] = "true is-a b.\n", "prefix ex: <http://other/>.\n"
    agree("".join(lines), PREFIXES[0])


def test_plain_text_does_not_import_lark():
    text = """prefix ex: <http://e/>. a, b is-a ex:c. f : a -> setOf(b). a(g -> b, string).
        #P1:a(f -> {#ex:b, "x"@fr, {}}, g -> !Y : b(1.5)) ?X:a(f -> ?S : setOf(b))"""
    code = f"""import sys; from hoot.syntax.parser import *
parse_module({text!r}); parse_terms("?X : a(f -> 1), b."); parse_sort("a")
assert "lark" not in sys.modules"""
    subprocess.run([sys.executable, "-c", code], check=True)
