"""Small wordnets for tests, and a wordnet's content as plain values."""

from collections import Counter

import hoot
from wquery_bridge.wordnet.model import Wordnet


def wordnet_of(*inputs):
    return Wordnet(hoot.load(*inputs).view())


def synset(id, words="", pos="n", **links):
    """Write a SYNSET. `words` is like `car:1 auto:1`, and each link has a string of ids."""
    senses = (word.split(":") for word in (words or f"{id}:1").split())
    literals = "".join(f'<LITERAL sense="{number}">{word}</LITERAL>' for word, number in senses)
    ilrs = "".join(f'<ILR type="{n}">{to}</ILR>' for n, ids in links.items() for to in ids.split())
    return f"<SYNSET><ID>{id}</ID><POS>{pos}</POS><SYNONYM>{literals}</SYNONYM>{ilrs}</SYNSET>"


def deb(*synsets):
    """Load some SYNSETs, of which the nth is on line n."""
    return hoot.loads("<SYNSETS>" + "\n".join(synsets) + "</SYNSETS>")


def rows(wordnet, relation):
    """Return the tuples in order, with a synset as its id and a sense as `word:number:pos`."""

    def shown(type, column):
        if type == "sense":
            return ["{}:{}:{}".format(*triple) for triple in wordnet.triples(column)]
        return wordnet.ids(column) if type == "synset" else wordnet.view.cells(column)

    types = [type for _, type in relation.arguments]
    return list(zip(*map(shown, types, relation.columns), strict=True))


def tuples(wordnet, name, source=None):
    """Return the tuples of all overloads, or of those whose first argument has some type."""
    overloads = wordnet.relations.get(name, ())
    chosen = (r for r in overloads if source in (None, r.arguments[0].type))
    return [row for relation in chosen for row in rows(wordnet, relation)]


def members(wordnet):
    found = {id: [] for id in wordnet.ids(wordnet.synsets)}
    for id, sense in tuples(wordnet, "senses", "synset"):
        found[id].append(sense)
    return found


def content(wordnet):
    """Return each relation that has tuples, as a bag."""
    relations = (r for overloads in wordnet.relations.values() for r in overloads)
    return {repr(r): Counter(rows(wordnet, r)) for r in relations if len(r)}
