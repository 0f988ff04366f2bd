"""A small wordnet as plain data, with a detour, a diamond and a cycle in it."""

import hoot
from wquery_bridge import Session

SYNSETS = {
    "s01": "thing:1:n",
    "s02": "animal:1:n,beast:1:n",
    "s03": "bird:1:n",
    "s04": "owl:1:n,hooter:1:n",
    "s05": "hunter:1:n",
    "s06": "crane:1:n",
    "s07": "crane:2:n",
    "s08": "machine:1:n",
    "s09": "crane:1:v,stretch:1:v",
    "s10": "wing:1:n",
    "s11": "barn owl:1:n",
}
LINKS = {
    "hypernym": "2>1 3>2 4>3 4>5 5>2 6>3 6>2 7>8 8>1 10>1 11>4",
    "meronym": "3>10 4>10",
    "similar": "4>6 5>5 6>4 6>7 7>4",
}
VALUES = {
    "desc": {3: "it flies", 4: "it hunts by night"},
    "count": {1: 1, 3: 2, 4: 4, 8: 3},
    "weight": {3: 2.0, 4: 0.5},
    "wild": {3: "true", 4: "true", 6: "false"},
}


def links(name):
    pairs = (link.split(">") for link in LINKS[name].split())
    return [(f"s{int(a):02}", f"s{int(b):02}") for a, b in pairs]


def senses(id):
    parts = (sense.split(":") for sense in SYNSETS[id].split(","))
    return [(word, int(number), pos) for word, number, pos in parts]


def xml():
    text = "<SYNSETS>"
    for number, id in enumerate(SYNSETS, 1):
        text += f"<SYNSET><ID>{id}</ID><POS>{senses(id)[0][2]}</POS><SYNONYM>"
        text += "".join(f'<LITERAL sense="{n}">{word}</LITERAL>' for word, n, _ in senses(id))
        text += "</SYNONYM>"
        for name in LINKS:
            text += "".join(f'<ILR type="{name}">{b}</ILR>' for a, b in links(name) if a == id)
        for tag, values in ((name.upper(), values) for name, values in VALUES.items()):
            text += f"<{tag}>{values[number]}</{tag}>" if number in values else ""
        text += "</SYNSET>\n"
    return text + "</SYNSETS>"


def load():
    return hoot.loads(xml())


def session(*arguments, **options):
    return Session(load(), *arguments, **options)


def shown(session, query):
    """Return the output on one line, with ` | ` between rows, and nothing for no rows."""
    result = session.run(query)
    return " | ".join(result.text().splitlines()) if len(result) else ""


def cases(table):
    """Read lines of a query, `=>`, and what is expected of it."""
    lines = (line.rpartition("=>") for line in table.strip().splitlines() if line.strip())
    return [(query.strip(), expected.strip()) for query, _, expected in lines]
