"""Writing GraphML: a node for each thing and each value in a tuple, and an edge for each tuple."""

from wquery_bridge.wordnet.formats.output import Output, as_text
from wquery_bridge.wordnet.signatures import NODE_TYPES, Relation

# Beside the stored relations, these hold the structure, and the other derived ones restate it.
_STRUCTURE = (
    ("senses", "synset", "sense"),
    ("word", "sense", "string"),
    ("pos", "sense", "string"),
)


def write(out: Output) -> None:
    wordnet, view = out.wordnet, out.wordnet.view
    out.start("graphml", {"xmlns": "http://graphml.graphdrawing.org/xmlns"})
    for key, owner in (("type", "node"), ("label", "node"), ("relation", "edge")):
        out.element("key", {"id": key, "for": owner, "attr.name": key, "attr.type": "string"})
    out.start("graph", {"id": "wordnet", "edgedefault": "directed"})
    written: set[str] = set()

    def node(id: str, type: str, label: object) -> str:
        if id not in written:
            written.add(id)
            out.start("node", {"id": id})
            out.element("data", {"key": "type"}, type)
            out.element("data", {"key": "label"}, as_text(label))
            out.end()
        return id

    def edge(source: str, target: str, label: str) -> None:
        out.start("edge", {"source": source, "target": target})
        out.element("data", {"key": "relation"}, label)
        out.end()

    def ends(relation: Relation, place: int) -> list[str]:
        type, column = relation.arguments[place].type, relation.columns[place]
        ids = column.tolist()
        labels = [out.ids[id] for id in ids] if type in NODE_TYPES else view.cells(column)
        return [node(f"n{id}", type, label) for id, label in zip(ids, labels, strict=True)]

    for synset, senses in out.members.items():
        node(
            f"n{synset}",
            "synset",
            " ".join(["{", *("{1}:{2}:{3}".format(*s) for s in senses), "}"]),
        )
    for sense in out.senses.values():
        node(f"n{sense.node}", "sense", "{1}:{2}:{3}".format(*sense))
    for type, strings in (("word", wordnet.words), ("pos", wordnet.possyms)):
        for id, text in zip(strings.tolist(), view.cells(strings), strict=True):
            node(f"n{id}", type, text)
    structure = [r for r in (wordnet.relation(*key) for key in _STRUCTURE) if r is not None]
    for number, relation in enumerate([*structure, *out.relations]):
        out.taken(relation)
        if relation.name == "id" and relation.mandatory:
            continue
        columns = [ends(relation, place) for place in range(len(relation.arguments))]
        for row, nodes in enumerate(zip(*columns, strict=True)):
            if len(nodes) == 2:
                edge(nodes[0], nodes[1], relation.name)
            else:
                # A tuple of another size is a node, with an edge for each argument.
                hub = node(f"t{number}-{row}", "tuple", relation.name)
                for (name, _), end in zip(relation.arguments, nodes, strict=True):
                    edge(hub, end, name)
    out.end()
    out.end()
