"""A small file for every reader, with a command that reads it and what that must print.

`¤` marks a space that a word processor might make a no-break one.
"""

from typing import NamedTuple

from click.testing import CliRunner

from hoot.apps.cli import main

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
ASK = ("query", "{}", "-e", "?X : café(name -> ?N)", "--format", "csv")
WORDS = ("wquery", "{}", "-e", "last({bistro}.hypernym.words)")


class Sample(NamedTuple):
    name: str
    marked: str
    command: tuple[str, ...] = ASK
    expected: str = "X,N\nurn:x:flore,Chez Zoé\n"
    # How the format starts a comment in which an encoding can be declared.
    comment: str | None = "#"
    # A part of the text that an XML entity can stand for.
    entity: str | None = None
    beside: tuple[tuple[str, str], ...] = ()

    @property
    def text(self):
        return self.marked.replace("¤", " ")


def _lines(graph):
    return (
        f"<urn:x:bistro>¤<{RDFS}subClassOf> <urn:x:café> {graph}.\n"
        f"<urn:x:flore> <{RDF}type> <urn:x:bistro>¤{graph}.\n"
        f'<urn:x:flore> <urn:x:name>¤"Chez Zoé" {graph}.\n'
    )


_PREFIXES = f"@prefix¤: <urn:x:> .\n@prefix rdfs: <{RDFS}> .\n"
_TURTLE = ':bistro rdfs:subClassOf¤:café .\n:flore a¤:bistro ;\n¤¤:name "Chez Zoé" .\n'
_HOOT = 'bistro¤is-a café.\n#<urn:x:flore>¤: bistro(name ->¤"Chez Zoé").\n'
_DEB = f"""{XML}<SYNSETS>
¤¤<SYNSET><ID>a</ID><POS>n</POS><SYNONYM><LITERAL¤sense="1">café</LITERAL></SYNONYM></SYNSET>
<SYNSET><ID>b</ID><POS>n</POS><SYNONYM><LITERAL sense="1">bistro</LITERAL></SYNONYM>
<ILR type="hypernym">a</ILR></SYNSET>
</SYNSETS>
"""
_ENTRIES = """¤¤<LexicalEntry id="e1"><Lemma¤writtenForm="café" partOfSpeech="n"/>
<Sense id="s1" synset="a"/></LexicalEntry>
<LexicalEntry id="e2"><Lemma writtenForm="bistro" partOfSpeech="n"/>
<Sense id="s2" synset="b"/></LexicalEntry>
"""
_LINK = '<SynsetRelation relType="hypernym" target="a"/>'
_IMPORTER = f"<urn:x:one> <{OWL}imports> <urn:x:two> .\n"

DATA = {
    "hoot": Sample("paris.hoot", _HOOT, comment="%"),
    "ntriples": Sample("paris.nt", _lines("")),
    "nquads": Sample("paris.nq", _lines("<urn:x:graph> ")),
    "turtle": Sample("paris.ttl", _PREFIXES + _TURTLE),
    "trig": Sample("paris.trig", f"{_PREFIXES}:graph¤{{\n{_TURTLE}}}\n"),
    "rdfxml": Sample(
        "paris.rdf",
        f"""{XML}<rdf:RDF¤xmlns:rdf="{RDF}" xmlns:rdfs="{RDFS}" xmlns="urn:x:">
¤¤<rdfs:Class rdf:about="urn:x:bistro"><rdfs:subClassOf rdf:resource="urn:x:café"/></rdfs:Class>
<bistro¤rdf:about="urn:x:flore">
¤¤<name>Chez Zoé</name>
</bistro>
</rdf:RDF>
""",
        entity="urn:x:",
    ),
    "jsonld": Sample(
        "paris.jsonld",
        f"""{{"@context":¤{{"@vocab": "urn:x:"}}, "@graph": [
¤¤{{"@id": "urn:x:bistro", "{RDFS}subClassOf": {{"@id": "urn:x:café"}}}},
  {{"@id": "urn:x:flore", "@type": "bistro", "name":¤"Chez Zoé"}}
]}}
""",
        comment=None,
    ),
    "obo": Sample(
        "paris.obo",
        """format-version:¤1.4
idspace: X¤urn:x:

[Term]
id:¤X:bistro
is_a: X:café¤! a comment

[Instance]
id: X:flore
instance_of: X:bistro
property_value:¤X:name¤"Chez Zoé"¤xsd:string
""",
        ("export", "{}", "--format", "ntriples"),
        '<urn:x:flore> <urn:x:name> "Chez Zoé" .',
        comment="!",
    ),
    "owlxml": Sample(
        "paris.owx",
        f"""{XML}<Ontology¤xmlns="{OWL}" ontologyIRI="urn:x:">
¤¤<SubClassOf><Class IRI="urn:x:bistro"/><Class¤IRI="urn:x:café"/></SubClassOf>
<ClassAssertion><Class IRI="urn:x:bistro"/><NamedIndividual IRI="urn:x:flore"/></ClassAssertion>
<DataPropertyAssertion><DataProperty IRI="urn:x:name"/><NamedIndividual IRI="urn:x:flore"/>
<Literal>Chez Zoé</Literal></DataPropertyAssertion>
</Ontology>
""",
        entity="urn:x:",
    ),
    "ofn": Sample(
        "paris.ofn",
        """Prefix(:=<urn:x:>)
Ontology(<urn:x:>
¤¤SubClassOf(:bistro¤<urn:x:café>)
ClassAssertion(:bistro :flore)
DataPropertyAssertion(:name :flore¤"Chez Zoé")
)
""",
    ),
    "omn": Sample(
        "paris.omn",
        """Prefix: : <urn:x:>
Ontology: <urn:x:>
Class:¤bistro
¤¤SubClassOf:¤café
Individual: flore Types: bistro Facts: name¤"Chez Zoé"
""",
    ),
    "deb": Sample("net.xml", _DEB, WORDS, "café\n", entity="hypernym"),
    "lmf": Sample(
        "net.xml",
        f"""{XML}<LexicalResource><GlobalInformation/><Lexicon language="fr" owner="o">
{_ENTRIES}<Synset id="a"/><Synset id="b"><SynsetRelations>{_LINK}</SynsetRelations></Synset>
</Lexicon></LexicalResource>
""",
        WORDS,
        "café\n",
        entity="hypernym",
    ),
    "wn-lmf": Sample(
        "net.xml",
        f"""{XML}<LexicalResource><Lexicon id="net" language="fr">
{_ENTRIES}<Synset id="a" partOfSpeech="n"/><Synset id="b" partOfSpeech="n">{_LINK}</Synset>
</Lexicon></LexicalResource>
""",
        WORDS,
        "café\n",
        entity="hypernym",
    ),
}
# These are not given as FILES, so their names and their content need not show a format.
OTHERS = {
    "pairs": Sample(
        "pairs.csv",
        '"bistro",¤café\ncafé,café¤\n',
        ("distance", "paris.hoot", "--pairs", "{}"),
        "1\n0\n",
        beside=(("paris.hoot", _HOOT),),
    ),
    "script": Sample(
        "ask.wq",
        'last({bistro}.hypernym.words)¤intersect¤"café"\n',
        ("wquery", "net.xml", "-f", "{}"),
        "café\n",
        beside=(("net.xml", _DEB),),
    ),
}
# These are found by their names.
FOUND = {
    "catalog": Sample(
        "catalog-v001.xml",
        f"""{XML}<catalog¤xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
¤¤<uri name="urn:x:two"¤uri="chez zoé.ttl"/>
</catalog>
""",
        ("query", "one.ttl", *ASK[2:]),
        entity="urn:x:",
        beside=(("one.ttl", _IMPORTER), ("chez zoé.ttl", _PREFIXES + _TURTLE)),
    ),
    "pwn": Sample(
        "data.noun",
        "00000010 05 n 01 bistro 0 001 @¤00000090 n 0000 | a small one\n"
        "00000090 05 n 01 café 0 000 | a place\n",
        ("wquery", ".", *WORDS[2:]),
        "café\n",
        comment=None,
        beside=(("index.noun", "bistro n 1 0 1 0 00000010\ncafé n 1 0 1 0 00000090\n"),),
    ),
}
SAMPLES = DATA | OTHERS | FOUND


def run(*arguments, input=None):
    return CliRunner().invoke(main, list(map(str, arguments)), input, catch_exceptions=False)


def run_on(sample, folder, content, name=None):
    """Run a sample's command on other bytes, under another name or as standard input."""
    name = name or sample.name
    for other, text in sample.beside:
        (folder / other).write_text(text.replace("¤", " "), "utf-8")
    if name != "-":
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    arguments = (name if argument == "{}" else argument for argument in sample.command)
    return run(*arguments, input=content if name == "-" else None)
