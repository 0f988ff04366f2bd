"""A name that starts with an underscore is used only in the module that defines it."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGES = ("hoot", "squall_bridge", "wquery_bridge")
NAMED_TUPLES = {"_asdict", "_fields", "_make", "_replace"}
STANDARD = {"os._exit"}


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in NAMED_TUPLES


def is_own(owner):
    """A class may use what it inherits."""
    return ast.unparse(owner) in ("self", "cls", "super()")


def definitions(tree):
    for node in ast.walk(tree):
        match node:
            case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Name(name, ast.Store()):
                yield name
            case ast.Attribute(owner, name, ast.Store()) if is_own(owner):
                yield name


def trespasses(source):
    tree = ast.parse(source)
    defined = set(definitions(tree))
    for node in ast.walk(tree):
        match node:
            case ast.ImportFrom(_, aliases):
                names = [alias.name for alias in aliases]
            case ast.Attribute(owner, name) if not is_own(owner):
                names = [] if name in defined or ast.unparse(node) in STANDARD else [name]
            case ast.Call(
                ast.Name("getattr" | "setattr" | "hasattr"), [_, ast.Constant(name), *_]
            ) | ast.Subscript(
                ast.Call(ast.Name("vars")) | ast.Attribute(_, "__dict__"), ast.Constant(name)
            ):
                names = [] if name in defined else [name]
            case _:
                names = []
        yield from (f"{node.lineno}: {name}" for name in names if is_private(name))


def test_no_module_uses_the_private_names_of_another():
    found = [
        f"{path.relative_to(ROOT)}:{trespass}"
        for package in PACKAGES
        for path in sorted((ROOT / package).rglob("*.py"))
        for trespass in trespasses(path.read_text(encoding="utf-8"))
    ]
    assert found == []


@pytest.mark.parametrize(
    "source", ["kb._x", "kb._x = 1", "from a import _x", "vars(kb)['_x']", "getattr(kb, '_x', 0)"]
)
def test_each_way_in_is_seen(source):
    assert list(trespasses(source)) == ["1: _x"]


def test_a_module_may_use_its_own():
    assert not list(trespasses("class A:\n def f(self, other): self._x = other._x"))
