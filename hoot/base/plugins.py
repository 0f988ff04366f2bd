"""Finding what other packages add to HOOT through entry points."""

import os
import sys
from functools import cache, reduce
from importlib import import_module
from typing import Any

from hoot.base.errors import HootError


def entry_points(group: str) -> dict[str, str]:
    """Return the `module:attribute` for each name in a group, importing none of them."""
    found = [entry for folder in sys.path for entry in _entries(folder)]
    # As with imports, the first on the path wins.
    return dict(sorted({name: to for of, name, to in reversed(found) if of == group}.items()))


def plugin(target: str) -> Any:
    """Import what an entry point refers to."""
    module, _, attributes = target.partition("[")[0].partition(":")
    try:
        names = attributes.strip().split(".") if attributes else []
        return reduce(getattr, names, import_module(module.strip()))
    except (ImportError, AttributeError) as error:
        raise HootError(f"the plugin {target} cannot be loaded: {error}") from error


@cache
def _entries(folder: str) -> list[tuple[str, str, str]]:
    """Read the metadata directly, since `importlib.metadata` would add a fifth to start-up."""
    try:
        names = sorted(os.listdir(folder or "."))
    except OSError:
        return []
    found = []
    for name in names:
        if name.endswith((".dist-info", ".egg-info")):
            try:
                with open(os.path.join(folder, name, "entry_points.txt"), encoding="utf-8") as file:
                    text = file.read()
            except (OSError, UnicodeError):
                continue
            group = ""
            for line in map(str.strip, text.splitlines() if "[hoot." in text else ()):
                key, equals, target = line.partition("=")
                if line.startswith("["):
                    group = line.strip("[]")
                elif equals and line[0] not in "#;":
                    found.append((group, key.strip(), target.strip()))
    return found
