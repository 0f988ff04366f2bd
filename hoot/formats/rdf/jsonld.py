"""Reading JSON-LD, with contexts from the file or from files beside it, never the network."""

import json
import re
from collections import Counter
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
from hoot.base.limits import CONTEXT_FILES, JSON_DEPTH, JSON_PIECE_DEPTH
from hoot.base.names import is_anonymous, is_bare
from hoot.columns.arrays import Column, distinct
from hoot.formats.rdf import deep_json
from hoot.formats.rdf.document import base_iri
from hoot.formats.rdf.oxigraph import Parse, leniency, mended_key, parse_once

_STRING = r'"(?:[^"\\]++|\\.)*+"'


def parse_jsonld(source: Source) -> Parse:
    text = source.text()
    document, is_deep = _load(text, source)
    contexts = _inline_contexts(document, source)
    if is_deep:
        # No text holds its own hash, so these labels are new.
        deep_json.flatten(document, "_:" + sha256(text.encode()).hexdigest()[:16])
        if deep_json.depth_of(document) > JSON_PIECE_DEPTH:
            message = f"the JSON nests more than {JSON_PIECE_DEPTH} deep, which only plain nodes"
            raise HootError(f"{message} under one context may; flatten it", Place(source.name))
    definitions = [item for context in contexts for item in context.items()]
    try:
        data = json.dumps(document, allow_nan=False).encode()
        parsed = _parse(data, source)
    except HootError as error:
        # Its place is in the text with the contexts filled in, which the user has never seen.
        raise HootError(f"invalid JSON-LD: {error.message}", Place(source.name)) from None
    except (ValueError, RecursionError) as error:
        raise HootError(f"invalid JSON-LD: {error}", Place(source.name)) from None
    prefixes = _prefixes(definitions)
    lines = _lines(text, parsed, prefixes, definitions, source)
    return evolve(parsed, lines=lines, prefixes=prefixes)


def _load(text: str, source: Source) -> tuple[Any, bool]:
    """Return the document, and whether it is too deep to be parsed in one piece."""
    codes = np.frombuffer(re.sub(_STRING + "?", "", text).encode(), np.uint8) | 32
    steps = np.where(codes[(codes == 123) | (codes == 125)] == 123, 1, -1)
    if (depth := steps.cumsum().max(initial=0)) > JSON_DEPTH:
        raise HootError(f"the JSON nests more than {JSON_DEPTH:,} deep", Place(source.name))

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise ValueError(f"the key {key!r} occurs twice in one object")
        return found

    try:
        if depth > JSON_PIECE_DEPTH:
            return deep_json.load(text, unique), True
        return json.loads(text, object_pairs_hook=unique), False
    except json.JSONDecodeError as error:
        place = Place(source.name, error.lineno, error.colno)
        excerpt = text.split("\n")[error.lineno - 1]
        raise HootError(f"invalid JSON: {error.msg}", place, excerpt) from None
    except (ValueError, RecursionError) as error:
        raise HootError(f"invalid JSON: {error}", Place(source.name)) from None


def _inline_contexts(document: Any, source: Source) -> list[dict[str, Any]]:
    """Put the contexts of other files in place of their names, and return all contexts."""
    contexts: list[dict[str, Any]] = []
    pending: list[tuple[Any, Source, list[str]]] = [(document, source, [])]
    while pending:
        node, origin, fetched = pending.pop()
        if isinstance(node, list):
            pending += [(item, origin, fetched) for item in node if isinstance(item, list | dict)]
        elif isinstance(node, dict):
            inner = [value for key, value in node.items() if key not in ("@context", "@value")]
            pending.append((inner, origin, fetched))
            if "@context" in node:
                fetched = fetched or [""]
                found = _resolve(node["@context"], origin, fetched)
                node["@context"] = [context for context, _ in found]
                contexts += [context for context, _ in found if isinstance(context, dict)]
                pending += [(context, home, fetched) for context, home in found]
    return contexts


def _resolve(context: Any, source: Source, fetched: list[str]) -> list[tuple[Any, Source]]:
    """List the parts of a context, each with the file that it is written in."""
    parts = []
    pending = [(context, source)]
    while pending:
        part, origin = pending.pop()
        if isinstance(part, list):
            pending += [(item, origin) for item in reversed(part)]
        elif isinstance(part, str):
            pending.append(_fetch(part, origin, fetched))
        elif isinstance(part, dict) and isinstance(part.get("@import"), str):
            imported, _ = _fetch(part.pop("@import"), origin, fetched)
            if not isinstance(imported, dict):
                raise HootError("an imported context must be one object", Place(origin.name))
            pending.append((imported | part, origin))
        else:
            parts.append((part, origin))
    return parts


def _fetch(reference: str, origin: Source, fetched: list[str]) -> tuple[Any, Source]:
    place = Place(origin.name)
    if re.match(r"[A-Za-z][\w+.-]*:|[/\\]", unquote(reference)):
        raise HootError(
            f"the context {reference} is remote, and those are never fetched; "
            "save it beside the file and refer to it by a relative path",
            place,
        )
    fetched.append(reference)
    if len(fetched) > CONTEXT_FILES:
        message = f"contexts refer to each other in a circle, or more than {CONTEXT_FILES} times"
        raise HootError(message, place)
    path = (origin.path.parent if origin.path else Path()) / unquote(reference)
    if not path.is_file():
        raise HootError(f"the context {reference} is not a file here", place)
    source = Source.open(path)
    document, is_deep = _load(source.text(), source)
    if is_deep:
        raise HootError(f"the context nests more than {JSON_PIECE_DEPTH} deep", Place(source.name))
    if not isinstance(document, dict) or "@context" not in document:
        raise HootError('a context file must be an object with "@context"', Place(source.name))
    return document["@context"], source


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
    names = "|".join(map(re.escape, aliases))
    described: dict[str, int] = {}
    mentioned: dict[str, int] = {}
    line, position = 1, 0
    for found in re.finditer(rf'(\{{\s*)?"(?:{names})"\s*:\s*({_STRING})(\s*\}})?', text):
        line += text.count("\n", position, found.start(2))
        position = found.start(2)
        name = json.loads(found[2])
        prefix, colon, local = name.partition(":")
        if not colon:
            with suppress(ValueError):
                name = urljoin(base, name)
        elif prefix in prefixes and not local.startswith("//"):
            name = prefixes[prefix] + local
        (mentioned if found[1] and found[3] else described).setdefault(name, line)
    known = mentioned | described
    lines = np.array([known.get(key, 0) for key in parsed.keys], np.int32)[parsed.terms[::3]]
    latest = np.maximum.accumulate(np.where(lines > 0, np.arange(len(lines)), 0))
    filled: Column = np.maximum(lines[latest], 1)
    return filled


def _parse(data: bytes, source: Source) -> Parse:
    """Parse leniently first, as that shows what JSON-LD's rules would drop in silence."""
    format = ox.RdfFormat.JSON_LD
    parsed = parse_once(data, format, source, lenient=True)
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
    warnings = [leniency(fault, format) for fault in faults]
    return evolve(parsed, keys=[mended[key] for key in parsed.keys], warnings=warnings)
