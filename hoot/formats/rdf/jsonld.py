"""Reading JSON-LD, with contexts from the file or from local files, never the network.

A pass before the parser finds those contexts, finds lines, and flattens what nests too deeply.
"""

import json
import os
import re
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urljoin

import numpy as np
import pyoxigraph as ox
from attrs import evolve

from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source
from hoot.base.findings import Finding
from hoot.base.limits import CONTEXT_FILES, JSON_PIECE_DEPTH
from hoot.base.names import is_anonymous, is_bare
from hoot.columns.arrays import Column, distinct
from hoot.formats.rdf import deep_json
from hoot.formats.rdf.document import base_iri
from hoot.formats.rdf.json_text import STRING, Located, line_of, load_json
from hoot.formats.rdf.oxigraph import Parse, leniency, mended_key, parse_once, parse_pieces
from hoot.formats.rdf.schema_org import schema_org_context

# Gives the local file that stands for a remote address, if there is one.
Locator = Callable[[str], Path | None]
# Looking for an error's place may parse so many times the file's size, and so many bytes more.
_SEARCH_RATIO, _SEARCH_ALLOWANCE = 8, 2**22
# How many nodes of a long "@graph" the parser is given at once.
_PIECE = 2048


def parse_jsonld(source: Source, locate: Locator | None = None) -> Parse:
    text = source.text()
    document, is_deep = load_json(text, source.name)
    contexts = _Contexts(source, locate).inline(document, _may_nest_contexts(document, text))
    if is_deep:
        # No text holds its own hash, so these labels are new.
        deep_json.flatten(document, "_:" + sha256(text.encode()).hexdigest()[:16])
        if deep_json.depth_of(document) > JSON_PIECE_DEPTH:
            message = f"the JSON nests more than {JSON_PIECE_DEPTH} deep, which only plain nodes"
            raise HootError(f"{message} under one context may; flatten it", Place(source.name))
    definitions = [item for context in contexts for item in context.items()]
    parsed = _in_pieces(document, source) or _attempt(document, source)
    if isinstance(parsed, str):
        line = None if is_deep else _line_of_fault(parsed, text, source, locate)
        raise HootError(f"invalid JSON-LD: {parsed}", Place(source.name, line))
    prefixes = _prefixes(definitions)
    lines = _lines(text, parsed, prefixes, definitions, source)
    warnings = [evolve(w, line=_first_line(w.subjects, text)) for w in parsed.warnings]
    return evolve(parsed, lines=lines, prefixes=prefixes, warnings=warnings)


def _may_nest_contexts(document: Any, text: str) -> bool:
    at_top = isinstance(document, dict) and "@context" in document
    return text.count('"@context"') > at_top or bool(re.search(r"\\u00[4-7]", text))


def _in_pieces(document: Any, source: Source) -> Parse | None:
    """Parse a long default graph that has no fault. The parser would hold all of it at once."""
    if not isinstance(document, dict) or document.keys() - {"@context"} != {"@graph"}:
        return None
    if not isinstance(nodes := document["@graph"], list) or len(nodes) <= _PIECE:
        return None
    parts = (document | {"@graph": nodes[at : at + _PIECE]} for at in range(0, len(nodes), _PIECE))
    pieces = (json.dumps(part, allow_nan=False, check_circular=False).encode() for part in parts)
    try:
        return parse_pieces(list(pieces), ox.RdfFormat.JSON_LD, source)
    except (HootError, ValueError, RecursionError):
        return None


def _attempt(document: Any, source: Source) -> Parse | str:
    """Parse a document whose contexts are filled in, or say what is wrong with it."""
    try:
        return _parse(json.dumps(document, allow_nan=False).encode(), source)
    except HootError as error:
        return error.message
    except (ValueError, RecursionError) as error:
        return str(error)


def _first_line(names: tuple[str, ...], text: str) -> int | None:
    found = (text.find(json.dumps(name, ensure_ascii=False)) for name in names[:10])
    start = min((at for at in found if at >= 0), default=None)
    return None if start is None else text.count("\n", 0, start) + 1


def _line_of_fault(fault: str, text: str, source: Source, locate: Locator | None) -> int:
    """Narrow a document down by halves to a part that has the same fault, and give its line.

    The parser's own place is of no use, as it reads a whole object before it judges any of it.
    """
    node = load_json(text, source.name, located=True)[0]
    _Contexts(source, locate).inline(node)
    budget = _SEARCH_RATIO * len(text) + _SEARCH_ALLOWANCE
    # The way down: at each step, what stays beside the part and its key, or None in an array.
    way: list[tuple[dict[str, Any], str] | None] = []

    def fails(part: Any) -> bool:
        nonlocal budget
        for step in reversed(way):
            part = {**step[0], step[1]: part} if step else [part]
        budget -= len(repr(part))
        return budget > 0 and _attempt(part, source) == fault

    def narrowed(items: list[Any], rebuild: Callable[[list[Any]], Any]) -> list[Any]:
        while len(items) > 1:
            halves = items[: len(items) // 2], items[len(items) // 2 :]
            items = next((half for half in halves if fails(rebuild(half))), [])
        return items

    line = 1
    while isinstance(node, list | dict):
        if isinstance(node, list):
            node = next(iter(narrowed(node, list)), None)
            way.append(None)
            continue
        line = node.line if isinstance(node, Located) else line
        kept: dict[str, Any] = {}
        for key in ("@context", "@type", None):
            if found := narrowed([*node.items()], lambda items: kept | dict(items)):  # noqa: B023
                break
            kept |= {key: node[key]} if key and key in node else {}
        else:
            break
        line = line_of(found[0][0], text, node) if isinstance(node, Located) else line
        way.append((kept, found[0][0]))
        node = found[0][1]
    return line


class _Contexts:
    """Puts the contexts of other files in place of their names."""

    def __init__(self, source: Source, locate: Locator | None) -> None:
        self._source, self._locate = source, locate

    def inline(self, document: Any, nested: bool = True) -> list[dict[str, Any]]:
        """Change the document, and return its contexts. Unless `nested`, it has one at most."""
        contexts: list[dict[str, Any]] = []
        pending: list[tuple[Any, Source, list[str]]] = [(document, self._source, [])]
        while pending:
            node, origin, fetched = pending.pop()
            goes_on = nested or node is not document
            if isinstance(node, list) and goes_on:
                pending += [(it, origin, fetched) for it in node if isinstance(it, list | dict)]
            elif isinstance(node, dict):
                inner = [value for key, value in node.items() if key not in ("@context", "@value")]
                pending.append((inner if goes_on else [], origin, fetched))
                if "@context" in node:
                    fetched = fetched or [""]
                    found = self._resolve(node["@context"], origin, fetched)
                    parts = [context for context, _ in found]
                    # "@propagate" counts only in a context that stands alone.
                    is_alone = len(parts) == 1 and not isinstance(node["@context"], list)
                    node["@context"] = parts[0] if is_alone else parts
                    contexts += [context for context in parts if isinstance(context, dict)]
                    pending += [(context, home, fetched) for context, home in found]
        return contexts

    def _resolve(
        self, context: Any, source: Source, fetched: list[str]
    ) -> list[tuple[Any, Source]]:
        """List the parts of a context, each with the file that it is written in."""
        parts = []
        pending = [(context, source)]
        while pending:
            part, origin = pending.pop()
            if isinstance(part, list):
                pending += [(item, origin) for item in reversed(part)]
            elif isinstance(part, str):
                pending.append(self._fetch(part, origin, fetched))
            elif isinstance(part, dict) and isinstance(name := part.get("@import"), str):
                imported, _ = self._fetch(part.pop("@import"), origin, fetched)
                if not isinstance(imported, dict):
                    raise _about(name, "must be one object to be imported", origin)
                pending.append((imported | part, origin))
            else:
                parts.append((part, origin))
        return parts

    def _fetch(self, name: str, origin: Source, fetched: list[str]) -> tuple[Any, Source]:
        fetched.append(name)
        if len(fetched) > CONTEXT_FILES:
            cause = f"is in a circle of contexts, or comes after {CONTEXT_FILES} others"
            raise _about(name, cause, origin)
        path: Path | None = (origin.path.parent if origin.path else Path()) / unquote(name)
        if re.match(r"[A-Za-z][\w+.-]*:|[/\\]", unquote(name)):
            path = self._locate(name) if self._locate else None
            if not path and (known := schema_org_context(name)):
                return known, origin
        if not path:
            cause = "is remote, and those are never fetched; save it, and list it in a catalog"
            raise _about(name, f"{cause} or refer to it by a relative path", origin)
        if not os.path.isfile(path):
            raise _about(name, "is not a local file", origin)
        source = Source.open(path)
        document, is_deep = load_json(source.text(), source.name)
        if is_deep:
            raise _about(name, f"nests more than {JSON_PIECE_DEPTH} deep", origin)
        if not isinstance(document, dict) or "@context" not in document:
            raise HootError('a context file must be an object with "@context"', Place(source.name))
        return document["@context"], source


def _about(name: str, cause: str, origin: Source) -> HootError:
    line = _first_line((name,), origin.text())
    return HootError(f"the context {name} {cause}", Place(origin.name, line))


def _prefixes(definitions: list[tuple[str, Any]]) -> dict[str, str]:
    prefixes: dict[str, str] = {}
    for term, meaning in definitions:
        flagged = isinstance(meaning, dict) and meaning.get("@prefix")
        iri = meaning.get("@id") if flagged else meaning
        named = term == "@vocab" or not term.startswith("@")
        if named and isinstance(iri, str) and (flagged or iri.endswith(("/", "#", ":"))):
            prefixes.setdefault("" if term == "@vocab" else term, iri)
    return prefixes


def _lines(
    text: str,
    parsed: Parse,
    prefixes: dict[str, str],
    definitions: list[tuple[str, Any]],
    source: Source,
) -> Column:
    """Give each triple the line of its subject's "@id", or failing that of the triple before."""
    aliases = ["@id", *(term for term, meaning in definitions if meaning == "@id")]
    bases = [iri for term, iri in definitions if term == "@base" and isinstance(iri, str)]
    base = bases[0] if bases else base_iri(source)
    known: dict[str, int] = {}
    for places in _identifiers(text, aliases):
        lines_of: dict[str, int] = {}
        line, position = 1, 0
        for written, start in places.items():
            line += text.count("\n", position, start)
            position = start
            name = json.loads(written) if "\\" in written else written[1:-1]
            prefix, colon, local = name.partition(":")
            if not colon:
                with suppress(ValueError):
                    name = urljoin(base, name)
            elif prefix in prefixes and not local.startswith("//"):
                name = prefixes[prefix] + local
            lines_of.setdefault(name, line)
        known |= lines_of
    lines = np.array([known.get(key, 0) for key in parsed.keys], np.int32)[parsed.terms[::3]]
    latest = np.maximum.accumulate(np.where(lines > 0, np.arange(len(lines)), 0))
    filled: Column = np.maximum(lines[latest], 1)
    return filled


def _identifiers(text: str, aliases: list[str]) -> tuple[dict[str, int], dict[str, int]]:
    """Return where each "@id", as written, is first merely mentioned, and first described."""
    mentioned: dict[str, int] = {}
    described: dict[str, int] = {}
    names, end = "|".join(map(re.escape, aliases)), 0
    for found in re.finditer(rf'"(?:{names})"\s*:\s*({STRING})(\s*\}})?', text):
        if (written := found[1]) not in described:
            is_alone = found[2] and text[end : found.start()].rstrip().endswith("{")
            (mentioned if is_alone else described).setdefault(written, found.start(1))
        end = found.end()
    return mentioned, described


def _parse(data: bytes, source: Source) -> Parse:
    """Parse leniently first, as that shows what JSON-LD's rules would drop in silence."""
    format = ox.RdfFormat.JSON_LD
    parsed = parse_once(data, format, source, lenient=True)
    if parsed.is_checked:
        return parsed
    predicates = {parsed.keys[i] for i in distinct(parsed.terms[1::3]).tolist()}
    undefined = {key for key in predicates if is_bare(key) or is_anonymous(key)}
    mended = {}
    for key in parsed.keys:
        try:
            mended[key] = key if key in undefined else mended_key(key)
        except ValueError:
            raise HootError(f"{key!r} has no valid IRI or language tag") from None
    faulty = [key for key in parsed.keys if mended[key] != key]
    if undefined:
        keys = (*sorted(undefined), *faulty)
        shown = ", ".join(keys[:10]) + (", ..." if len(keys) > 10 else "")
        message = f"no context makes IRIs of these names, so their values were not read: {shown}"
        warning = Finding("warning", "undefined-key", message, keys, source.name)
        return evolve(parse_once(data, format, source, lenient=False), warnings=[warning])
    faults = [HootError(f"{key!r} is not valid", Place(source.name)) for key in faulty[:1]]
    warnings = [evolve(leniency(fault, format), subjects=(faulty[0],)) for fault in faults]
    return evolve(parsed, keys=[mended[key] for key in parsed.keys], warnings=warnings)
