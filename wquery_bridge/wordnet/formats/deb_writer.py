"""Writing DEBVisDic XML."""

import re
from collections import defaultdict

from wquery_bridge.wordnet.formats.output import Output
from wquery_bridge.wordnet.signatures import TYPES

_STRUCTURAL = {"SYNSET", "SYNONYM", "LITERAL", "ILR", "WORD", "VALENCY"}


def write(out: Output) -> None:
    values, links = defaultdict(list), defaultdict(list)
    symbols = out.values("synset", "string", "pos")
    for relation in out.between("synset", "synset"):
        for source, target, more in out.by_source(relation):
            links[source].append((relation.name, out.ids[target]))
            out.lost[f"further arguments of {relation.name}"] += len(more)
    for relation in (r for type in TYPES[2:] for r in out.between("synset", type)):
        name, tag = relation.name, relation.name.upper()
        is_tag = re.fullmatch(r"[^\W\d]\w*", tag) and tag.lower() == name and tag not in _STRUCTURAL
        if is_tag and len(relation.arguments) == 2 and name != "pos":
            for source, value, _ in out.by_source(relation):
                if name != "id" or value != out.ids[source]:
                    values[source].append((tag, value))
    out.start("SYNSETS")
    for synset, senses in out.members.items():
        out.start("SYNSET")
        out.element("ID", text=out.ids[synset])
        # The first POS is that of the senses.
        own = sorted(symbols.get(synset, ()), key=lambda pos: bool(senses) and pos != senses[0].pos)
        if senses and senses[0].pos not in own and (own or senses[0].pos != "x"):
            own.insert(0, senses[0].pos)
        for pos in own:
            out.element("POS", text=pos)
        out.start("SYNONYM")
        for sense in senses:
            out.element("LITERAL", {"sense": sense.number}, sense.word)
            out.lost["the POS of senses that differ from their synset"] += (
                sense.pos != senses[0].pos
            )
        out.end()
        for name, target in links.pop(synset, ()):
            out.element("ILR", {"type": name}, target)
        for tag, value in values.pop(synset, ()):
            out.element(tag, text=value)
        out.end()
    out.end()
    out.lost["words with no sense"] += len(out.lone_words)
    out.lost["tuples of synsets outside the files"] += sum(
        map(len, [*links.values(), *values.values()])
    )
