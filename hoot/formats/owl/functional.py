"""OWL's functional syntax and OWL/XML, parsed by py-horned-owl.

The library keeps no positions, so each axiom is first annotated with its serial number. The numbers
give the lines back, and show that no axiom went missing.
"""

import re
from typing import Any

from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source
from hoot.base.limits import EXPRESSION_DEPTH
from hoot.base.names import HOOT, STANDARD_PREFIXES
from hoot.columns.dictionary import Dictionary
from hoot.formats.owl.structural import Mapping
from hoot.formats.rdf.document import Document

_SERIAL = HOOT + "serial"
_TOKEN = re.compile(r'(?s)"(?:[^"\\]++|\\.)*+"|<[^<>\s]*+>|#[^\n]*+|\b(\w++)\s*+\(|[()]')
# The parser panics at a cardinality that 32 bits cannot hold.
_HUGE = re.compile(r"\s*0*[1-9][0-9]{9}")
_PREFIX = re.compile(r"\s*([^\s:]*):\s*=\s*<([^<>]*)>")


def read_owl(source: Source, dictionary: Dictionary) -> Document:
    prefixes: dict[str, str] = {}
    if source.format == "owlxml":
        from hoot.formats.owl.owlxml import as_functional

        text, prefixes = as_functional(source)
    else:
        text = source.text()
    marked = _Marked(text, source.name)
    numbered: list[tuple[int, Any, list[Any]]] = []
    for annotated in _components(marked.text, source.name):
        serial, notes = -1, []
        for note in annotated.ann:
            if str(note.ap.first) == _SERIAL and serial < 0:
                serial = int(note.av.literal)
            else:
                notes.append(note)
        numbered.append((serial, annotated.component, notes))
    if lost := set(range(len(marked.lines))) - {serial for serial, _, _ in numbered}:
        message = "py-horned-owl cannot read this axiom; save the file as RDF/XML or Turtle"
        raise HootError(message, Place(source.name, marked.lines[min(lost)]))
    # The header has no numbers. Its name comes first, and the rest in an order that is stable.
    numbered.sort(key=lambda n: (n[0], n[0] < 0 and (not hasattr(n[1], "viri"), str(n[1]))))
    mapping = Mapping()
    for serial, component, notes in numbered:
        header = marked.imports.get(str(getattr(component, "first", "")), 0) if serial < 0 else 0
        mapping.out.line = marked.lines[serial] if serial >= 0 else header or marked.header
        mapping.component(component, notes)
    return mapping.out.document(source.name, dictionary, {**marked.prefixes, **prefixes})


class _Marked:
    """A text with its axioms numbered and the standard prefixes declared, on the same lines."""

    def __init__(self, text: str, file: str | None) -> None:
        self.lines: list[int] = []
        self.imports: dict[str, int] = {}
        self.prefixes: dict[str, str] = {}
        self.header = 1
        pieces: list[str] = []
        depth, line, counted, copied = 0, 1, 0, 0
        for token in _TOKEN.finditer(text):
            name, (start, end) = token[1], token.span()
            if token[0] == ")":
                depth -= 1
            elif token[0][0] == "#":
                pieces.append(text[copied:start])
                copied = end
            elif name or token[0] == "(":
                line += text.count("\n", counted, start)
                counted, depth = start, depth + 1
                if depth > EXPRESSION_DEPTH:
                    message = f"the expression is nested more than {EXPRESSION_DEPTH} deep"
                    raise HootError(message, Place(file, line))
                if name and name.endswith("Cardinality") and _HUGE.match(text, end):
                    raise HootError("the cardinality is too large to read", Place(file, line))
                if name == "Prefix" and (declared := _PREFIX.match(text, end)):
                    self.prefixes[declared[1]] = declared[2]
                elif name == "Ontology":
                    self.header = line
                elif name == "Import":
                    self.imports.setdefault(text[end : text.find(")", end)].strip("<> \n"), line)
                elif depth == 2 and name != "Annotation":
                    pieces += text[copied:end], f'Annotation(<{_SERIAL}> "{len(self.lines)}") '
                    copied = end
                    self.lines.append(line)
        missing = (pair for pair in STANDARD_PREFIXES.items() if pair[0] not in self.prefixes)
        self.text = "".join([*(f"Prefix({p}:=<{iri}>)" for p, iri in missing), *pieces])
        self.text += text[copied:]


def _components(text: str, file: str | None) -> list[Any]:
    try:
        import pyhornedowl
    except ImportError:
        message = "OWL/XML and the functional syntax need an extra: pip install 'hoot-osf[owl]'"
        raise HootError(message, Place(file)) from None
    try:
        return pyhornedowl.open_ontology_from_string(text, "ofn").get_components()
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        raise _located(str(error), text, file) from None


def _located(report: str, text: str, file: str | None) -> HootError:
    """Reword the library's report, which is a Rust value."""
    data = text.encode()
    position = re.search(r"Byte(?:Position|Span)\((\d+)(?:\.\.(\d+))?\)\)$", report)
    if not position:
        return HootError(f"py-horned-owl cannot read the file: {report[:200]}", Place(file))
    start = int(position[1])
    found = re.match(
        r"\s*([^\s()]{1,60}|[()])?", data[start : start + 400].decode(errors="replace")
    )
    culprit = found[1] if found else None
    if invalid := re.search(r'ValidityError\("([^"]*)"', report):
        message = f"{invalid[1]}: {culprit}"
    elif not culprit:
        message = "the ontology is not closed, so the file may be cut short"
    else:
        message = f"unexpected {culprit}"
        if (wanted := re.search(r"positives: \[([^\]]+)\]", report)) and wanted[1].count(",") < 4:
            message += f"; expected {wanted[1].replace(',', ' or')}"
    return HootError(message, Place(file, data.count(b"\n", 0, start) + 1))
