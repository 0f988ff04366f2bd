"""JSON-LD that nests too deeply for its parsers: read with a stack, and cut into shallow nodes."""

import json
import re
from collections.abc import Callable
from typing import Any

_SPACE = re.compile(r"[ \t\n\r]*")
_CUT = 50


def load(text: str, make_object: Callable[[list[tuple[str, Any]]], dict[str, Any]]) -> Any:
    """Do as `json.loads`, with no recursion.

    >>> load('{"a": [1, {}, []]}', dict)
    {'a': [1, {}, []]}
    """
    scalar = json.JSONDecoder().raw_decode
    # The closing bracket and the items so far. An object's keys and values alternate.
    unclosed: list[tuple[str, list[Any]]] = [("", [])]
    at = _skip(text, 0)
    while True:
        closer, items = unclosed[-1]
        mark = text[at : at + 1]
        is_key = closer == "}" and len(items) % 2 == 0
        if mark and mark in "[{" and not is_key:
            unclosed.append(("]" if mark == "[" else "}", []))
            at = _skip(text, at + 1)
            if not text.startswith(unclosed[-1][0], at):
                continue
        elif is_key and mark != '"':
            raise json.JSONDecodeError("Expecting a name in double quotes", text, at)
        else:
            value, at = scalar(text, at)
            items.append(value)
            at = _skip(text, at)
        while not is_key and unclosed[1:] and text.startswith(unclosed[-1][0], at):
            closer, items = unclosed.pop()
            if closer == "}":
                unclosed[-1][1].append(make_object([*zip(items[::2], items[1::2], strict=True)]))
            else:
                unclosed[-1][1].append(items)
            at = _skip(text, at + 1)
        if len(unclosed) == 1:
            if at < len(text):
                raise json.JSONDecodeError("Extra data", text, at)
            return unclosed[0][1][0]
        if not text.startswith(wanted := ":" if is_key else ",", at):
            raise json.JSONDecodeError(f"Expecting '{wanted}' delimiter", text, at)
        at = _skip(text, at + 1)


def _skip(text: str, at: int) -> int:
    space = _SPACE.match(text, at)
    return space.end() if space else at


def depth_of(document: Any) -> int:
    depth, level = 0, [document]
    while level := [node for node in level if isinstance(node, list | dict)]:
        level = [v for node in level for v in (node.values() if isinstance(node, dict) else node)]
        depth += 1
    return depth


def flatten(document: Any, label: str) -> None:
    """Move deep nodes to the top, leaving their ids, wherever that is sure to change no triple.

    Contexts must have been filled in. New blank nodes are named `label` and a number.
    """
    for number, root in enumerate(document if isinstance(document, list) else [document]):
        if not isinstance(root, dict):
            continue
        contexts = _listed(root.get("@context", []))
        if not all(map(_is_fixed, contexts)):
            continue
        terms = {term: meaning for context in contexts for term, meaning in context.items()}
        is_wrapper = {_keyword(key, terms) for key in root} - {"@context"} == {"@graph"}
        # In a wrapper, the moved nodes go beside the others.
        home = next(key for key in root if key != "@context") if is_wrapper else "@included"
        tops = _listed(root[home]) if is_wrapper else [root]
        if moved := _cut(root, tops, terms, f"{label}-{number}-"):
            root[home] = [*_listed(root.get(home, [])), *moved]


def _cut(root: Any, tops: list[Any], terms: dict[str, Any], label: str) -> list[Any]:
    moved: list[Any] = []
    pending: list[tuple[Any, int]] = [(top, 0) for top in tops if isinstance(top, dict)]
    while pending:
        node, depth = pending.pop()
        if isinstance(node, dict) and "@context" in node and node is not root:
            continue
        for key in range(len(node)) if isinstance(node, list) else list(node):
            if isinstance(key, str) and not _holds_nodes(key, terms):
                continue
            child = node[key]
            if depth >= _CUT and isinstance(child, dict) and _is_node(child, terms):
                id = next((child[k] for k in child if _keyword(k, terms) == "@id"), None)
                if id is None:
                    child["@id"] = id = f"{label}{len(moved)}"
                node[key] = {"@id": id}
                moved.append(child)
                pending.append((child, 1))
            elif isinstance(child, list | dict):
                pending.append((child, depth + 1))
    return moved


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _is_fixed(context: Any) -> bool:
    """Say whether a context means the same at every depth."""
    return (
        isinstance(context, dict)
        and "@propagate" not in context
        and not any(isinstance(term, dict) and "@context" in term for term in context.values())
    )


def _keyword(key: str, terms: dict[str, Any]) -> str | None:
    meaning = key if key.startswith("@") else terms.get(key)
    meaning = meaning.get("@id") if isinstance(meaning, dict) else meaning
    return meaning if isinstance(meaning, str) and meaning.startswith("@") else None


def _holds_nodes(key: str, terms: dict[str, Any]) -> bool:
    """Say whether a key's values are read, as nodes of the same graph."""
    if keyword := _keyword(key, terms):
        return keyword in ("@list", "@set")
    meaning = terms.get(key, key if ":" in key else terms.get("@vocab"))
    if not isinstance(meaning, dict):
        return meaning is not None
    is_plain = meaning.get("@container") in (None, "@set", "@list", ["@set"], ["@list"])
    return is_plain and meaning.get("@type") != "@json" and meaning.get("@id", key) is not None


def _is_node(value: dict[str, Any], terms: dict[str, Any]) -> bool:
    return {_keyword(key, terms) for key in value} <= {None, "@id", "@type"}
