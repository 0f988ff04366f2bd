"""The public names and how they are called, which released programs rely on.

A line of public.txt may be added, or gain an optional argument. None may go or change otherwise.
`python -m tests.surface.test_public_names` prints the lines of the present code.
"""

import inspect
import subprocess
import sys
from functools import cached_property
from importlib import import_module
from pathlib import Path

import attrs

import hoot
import wquery_bridge

MODULES = ("hoot", "hoot.algebra", "hoot.plugin", "squall_bridge", "wquery_bridge")
# Programs are given these, and never make one, so their constructors are free to change.
GIVEN = {
    *("Answers", "Change", "Distances", "InconsistentChange", "KnowledgeBase", "Name"),
    *("NormalForms", "Pushed", "Result", "Source", "Stated", "Taxonomy", "Term", "View"),
}
PROTOCOL = {"__bool__", "__contains__", "__getitem__", "__iter__", "__len__"}


def arguments(function):
    """Return a signature without its types, whose spelling differs between Pythons."""
    bare = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    return str(inspect.Signature(bare))


def members(kind):
    found = dict.fromkeys(attrs.fields_dict(kind), "") if attrs.has(kind) else {}
    for base in kind.__mro__:
        if base.__module__.partition(".")[0] in MODULES:
            for name, value in vars(base).items():
                is_method = not isinstance(value, cached_property) and (
                    inspect.isfunction(value) or isinstance(value, classmethod | staticmethod)
                )
                found.setdefault(name, arguments(getattr(kind, name)) if is_method else "")
    return sorted(name + call for name, call in found.items() if name[0] != "_" or name in PROTOCOL)


def surface():
    for module in map(import_module, MODULES):
        for name in sorted(module.__all__):
            value, full = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(value):
                is_made = name not in GIVEN and not getattr(value, "_is_protocol", False)
                yield full + (arguments(value) if is_made else "")
                yield from (f"{full}.{member}" for member in members(value))
            else:
                yield full + (arguments(value) if inspect.isfunction(value) else "")


def test_the_names_and_signatures_are_those_promised():
    assert list(surface()) == Path(__file__).with_name("public.txt").read_text().splitlines()


def test_results_have_the_attributes_promised_and_no_others():
    def attributes(value):
        return {name for name in vars(value) if name[0] != "_"}

    kb = hoot.loads("#a : b.")
    assert attributes(kb.query("?X : b")) == {"warnings"}
    assert attributes(kb.normalize("b")) == {"reason", "truncated"}
    assert attributes(hoot.HootError("wrong")) == {"message", "place", "excerpt"}
    for value in (kb, kb.taxonomy, kb.view(), kb.distances(), wquery_bridge.Session(kb)):
        assert attributes(value) == set(), value


def test_load_is_the_function_whatever_was_imported_first():
    code = "import hoot.load.loader, hoot; assert hoot.load().world and 'load' in dir(hoot)"
    subprocess.run([sys.executable, "-c", code], check=True)


if __name__ == "__main__":
    print(*surface(), sep="\n")
