"""Running commands, and text that would do harm if it did not stay text."""

import json

from click.testing import CliRunner

from hoot.apps.cli import main
from tests.needs import ROOT

MISTAKES = ROOT / "ontologies" / "mistakes.hoot"
FAMILY = ROOT / "ontologies" / "family.hoot"
HOSTILE = [
    "</script><script>document.title=1</script>",
    "<!-- <img src=x onerror=alert(1)>",
    '"]; evil [label="x',
    "back\\slash \\N \\l \\",
    "&amp; &#60; #quot; ]]>",
    "`a` **b** $$c$$ fa:fa-car %%{init}%%",
    "x --> y |z| direction TB",
    "$script ${style} 漢字",
]


def run(*arguments, text=None, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), text, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def labelled(labels):
    """Return Turtle with a class for each label, and an object that clashes in them all."""
    lines = [
        "@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .",
        "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .",
    ]
    for number, label in enumerate(labels, 10):
        lines.append(f":C{number} a owl:Class; rdfs:label {json.dumps(label)} .")
        lines.append(f":C{number} owl:disjointWith :D . :x{number} a :C{number}, :D .")
    return "\n".join(lines)
