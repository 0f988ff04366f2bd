"""Reading the plain statements of a file by columns gives what the parser alone does."""

import random

import pytest

from hoot.base.errors import HootError
from hoot.base.files.source import Source
from hoot.base.names import RDF
from hoot.formats.rdf import pieces, plain_rdfxml, plain_turtle, rdfxml, turtle

FILES = 600


def some(chance, usual, odd):
    return chance.choice(odd if chance.random() < 0.04 else usual)


def turtle_text(chance):
    names = [":a", ":b.c", "e:1", "e:", "<urn:x:d>", "<r/s>", "<#f>", "<>", "_:n", "<http://é/>"]
    odd_names = ["[]", "[ :p 1 ; :q [] ]", "( :a 2 )", r":a\.b", ":é", "<../u>", "<a b>", "no:a"]
    odd_names += [r"<urn:\u0041>", "a", '"s"', ":a:b", "<_:n>", "{", ":-", ":%41", "_:a.b", "e:a."]
    values = ['"x"', '""', '"a # b ; c ."', r'"\n\"\u00e9"', '"x"@EN-gb', '"1"^^e:t', "1", "-.5"]
    values += ['"1"^^<urn:t>', "1.e3", "+1.50", "true", '"y"^^xsd:string', '"<"']
    odd_values = ["'x'", '"""a\n" .\n:s :p :o .\n"""', "'''\"'''", '"x" @en', r'"\q"', '"x"@e-']
    odd_values += ['"x"^^<t>', '"x"^^no:t', '"x', "TRUE", '"x"@en--ltr', '"x"^^', '"\\ud800"']
    directives = ["@prefix e: <urn:e:> .", "PREFIX e: <urn:f:>\n", "@base <http://c/d/> .", "."]
    directives += ["@prefix no: <urn:no:> .", "prefix\ne: <urn:g:>\n", "@prefix e:<r#>.", ":a :p ."]

    def gap():
        return some(chance, [" ", " ", "\n\t", ' # a " . comment\n'], ["", "\n\n", "\xa0"])

    def predicate():
        objects = (
            some(chance, [*names, *values], [*odd_names, *odd_values])
            for _ in range(chance.randint(1, 2))
        )
        verb = some(chance, ["a", ":p", "<urn:q>"], ["_:n", "1", "", ":é"])
        return verb + gap() + chance.choice([",", " , ", ",\n"]).join(objects)

    def statement():
        said = some(chance, [";", " ;\n", "\n; "], [";;", "; ;"]).join(
            predicate() for _ in range(chance.randint(1, 2))
        )
        end = some(chance, [" .", ".", "\n.", " ; ."], ["", "..", ","])
        return some(chance, [some(chance, names, odd_names) + gap() + said + end], directives)

    head = chance.choice(["", "# start\n", "@base <http://b/c/d?q#f> .\n", "BASE <urn:b>\n"])
    head += "@prefix : <http://x/> .\nPREFIX e: <urn:e:>\n"
    head += "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"
    return head + "\n".join(statement() for _ in range(chance.randint(1, 4)))


def xml_text(chance):
    iris = ["urn:a", "http://x/?a&amp;b", "r/s", "#f", "", "http://é/"]

    def name(attribute):
        iri = some(chance, iris, ["../u", "a b", "_:n", "&quot;", "a>b", "a&#10;b", "a\nb", "&no;"])
        usual = [f' rdf:{attribute}="{iri}"'] * 3 + [' rdf:nodeID="n"']
        odd = [f" rdf:{attribute}='{iri}'", f' {attribute}="urn:a"', ' rdf:nodeID="1"', ' e:k="v"']
        odd += [f' rdf:ID="i{chance.randrange(2)}"', ' rdf:about="urn:a" rdf:about="urn:a"']
        odd += [' xml:lang="de"', ' xml:base="urn:c"', ' rdf:about="urn:a" xmlns:e="urn:f:"']
        return some(chance, usual, odd)

    def element(tag, attributes, content):
        closer = some(chance, [tag.split()[0]] * 9, ["e:other", tag.split()[0] + " "])
        if not content and chance.random() < 0.7:
            return f"<{tag}{attributes}{chance.choice(['', ' ', chr(10)])}/>"
        return f"<{tag}{attributes}>{content}</{closer}>"

    def gap():
        return some(
            chance, ["", "\n", "\n  "] * 5, ["x", "<!-- <e:c> -->", "<?p ?>", "<!-- -- -->"]
        )

    def property(depth):
        odd = ["rdf:li", "rdf:Description", "p", 'e:p xmlns:e="urn:f:"', "no:p", "e:1", "rdf:ID"]
        tag = some(chance, ["e:p", "rdf:type", 'q xmlns="urn:d:"'], odd)
        match chance.randrange(3 if depth < 2 else 2):
            case 0:
                return element(tag, name("resource"), some(chance, [""], [" ", "x", node(2)]))
            case 1:
                usual = ["", "", ' xml:lang="EN"', ' rdf:datatype="urn:t"']
                odd = [' xml:lang=""', ' rdf:datatype="t"', ' rdf:parseType="Literal"', ' e:k="v"']
                odd += [' rdf:parseType="Resource"', ' xml:lang="e_n"', ' rdf:ID="i0"']
                texts = ["", " ", "x", 'a\n"b" > é', "&lt;&#x41;&#10;&amp;amp;"]
                text = some(chance, texts, ["<![CDATA[<&]]>", "&", "]]>", "\x01", "&#0;", "&no;"])
                return element(tag, some(chance, usual, odd), text)
        attribute = some(chance, [""], [' rdf:parseType="Collection"', ' rdf:datatype="urn:t"'])
        return element(tag, attribute, gap() + node(depth + 1) + some(chance, [gap()], [node(2)]))

    def node(depth):
        tag = some(chance, ["rdf:Description", "e:C", 'D xmlns="urn:g:"'], ["rdf:Bag", "rdf:li"])
        inner = "".join(gap() + property(depth) for _ in range(chance.randrange(3 - depth)))
        return element(tag, chance.choice([name("about"), name("about"), ""]), inner + gap())

    root = chance.choice(["", ' xml:base="http://b/c/d?q#f"', ' xml:lang="fr"', ' xmlns="urn:d:"'])
    head = chance.choice(["", '<?xml version="1.0"?>\n<!-- start -->\n'])
    head += f'<rdf:RDF xmlns:rdf="{RDF}"\n xmlns:e="urn:e:"{root}>\n'
    body = "".join(node(0) + "\n" + gap() for _ in range(chance.randint(1, 3)))
    return head + body + some(chance, ["</rdf:RDF>\n"], ["", "</rdf:RDF><e:C/>", "</rdf:RDF>x"])


def outcome(parse, source):
    """Blank nodes are told apart by their positions among the keys."""
    try:
        found = parse(source)
    except HootError as error:
        return str(error), error.line, error.column
    keys = [key[:2] if key.startswith("_:") else key for key in found.keys]
    return keys, found.terms.tolist(), found.lines.tolist(), found.prefixes, found.warnings


@pytest.mark.parametrize(
    ("write", "name", "reader", "plain"),
    [(turtle_text, "a.ttl", turtle, plain_turtle), (xml_text, "a.rdf", rdfxml, plain_rdfxml)],
)
def test_the_same_triples_lines_and_errors(monkeypatch, write, name, reader, plain):
    parse = turtle.parse_turtle if reader is turtle else rdfxml.parse_rdfxml
    chance, taken, join = random.Random(0), [], pieces.Pieces.joined

    def joined(self, triples, *more):
        taken.append(len(triples))
        return join(self, triples, *more)

    monkeypatch.setattr(pieces.Pieces, "joined", joined)
    monkeypatch.setattr(plain_turtle, "would_pay", lambda data: True)
    for _ in range(FILES):
        source = Source.of_text(text := write(chance), name)
        monkeypatch.setattr(plain, "BLOCK", chance.choice([40, 2**18]))
        monkeypatch.setattr(reader, "WORTH_COLUMNS", 2**30)
        expected = outcome(parse, source)
        monkeypatch.setattr(reader, "WORTH_COLUMNS", 0)
        assert outcome(parse, source) == expected, text
    assert sum(map(bool, taken)) > FILES / 3


def test_turtle_goes_by_columns_only_if_its_terms_repeat():
    def would_pay(line):
        return plain_turtle.would_pay("".join(line(k) for k in range(999)).encode())

    assert would_pay(lambda k: f":s{k} a :C ; :p :o{k % 9} ; :q 1 .\n")
    assert not would_pay(lambda k: f":s{k} :p :o{k} .\n")
    assert not would_pay(lambda k: ":s :p [ a :C ] .\n")
