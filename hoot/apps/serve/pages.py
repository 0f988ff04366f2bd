"""What the server says of itself, to people and to programs, and results as a page."""

import io
from collections.abc import Mapping
from html import escape

from hoot.apps.serve.messages import MEGABYTE, Format, Language, Limits, Question
from hoot.base.errors import printable
from hoot.base.literal import INTEGER, Literal
from hoot.base.names import TYPE
from hoot.formats.rdf.serialiser import write_rdf
from hoot.output.results import first_rows
from hoot.query.solutions import Solutions

# A page shows so many rows.
MOST_ROWS = 1000
_SD = "http://www.w3.org/ns/sparql-service-description#"
_FORMATS = "http://www.w3.org/ns/formats/"
_VOID = "http://rdfs.org/ns/void#"
_HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>HOOT</title>
<style>
body { font-family: sans-serif; max-width: 60em; margin: 2em auto; padding: 0 1em }
textarea { width: 100%; height: 8em }
table { border-collapse: collapse }
th, td { border: 1px solid #999; padding: .2em .6em; text-align: left; overflow-wrap: anywhere }
</style>
<h1>HOOT</h1>
"""


def front_page(size: int, prefixes: Mapping[str, str], limits: Limits) -> str:
    declarations = "\n".join(f"PREFIX {name}: <{iri}>" for name, iri in sorted(prefixes.items()))
    return f"""{_HEAD}<p>A read-only endpoint over {size:,} triples, stated and inferred. Send
<code>query</code> by GET or POST, and choose a format with the Accept header or with
<code>format</code>. A query may take {limits.seconds:g} s and return
{limits.result / MEGABYTE:g} MB.
<h2>SPARQL 1.1, at <code>/sparql</code></h2>
{_form("sparql", "SELECT * { ?s ?p ?o } LIMIT 10")}
<h2>HOOT, at <code>/hoot</code></h2>
{_form("hoot", "")}
<h2>Prefixes that SPARQL queries need not declare</h2>
<pre>{escape(declarations)}</pre>
</html>
"""


def result_page(question: Question, answers: Solutions) -> str:
    """Return the query, ready to be changed, above its first rows."""
    parts = [f"<p>{_text(note)}" for note in (answers.plan.reason, *answers.warnings) if note]
    if not answers.columns:
        parts.append("<p>true" if len(answers) else "<p>false")
    else:
        cut = f", of which the first {MOST_ROWS:,} are shown" * (len(answers) > MOST_ROWS)
        parts.append(f"<p>{len(answers):,} row{'s' * (len(answers) != 1)}{cut}\n<table>")
        rows = [("th", answers.columns), *(("td", row) for row in first_rows(answers, MOST_ROWS))]
        parts += ("<tr>" + "".join(f"<{tag}>{_text(c)}</{tag}>" for c in row) for tag, row in rows)
        parts.append("</table>")
    return _page(question, "\n".join(parts))


def error_page(question: Question, message: str) -> str:
    return _page(question, f"<pre>{_text(message)}</pre>")


def _page(question: Question, body: str) -> str:
    return f"{_HEAD}{_form(question.language, question.text)}\n{body}\n</html>\n"


def _form(language: Language, text: str) -> str:
    name, hint = ("SPARQL", "") if language == "sparql" else ("HOOT", "?X : sort(feature -> ?Y)")
    return f"""<form action="{language}" method="post">
<textarea name="query" aria-label="{name} query" placeholder="{hint}">{escape(text)}</textarea>
<input type="hidden" name="format" value="html"><button>Ask</button>
</form>"""


def _text(text: str) -> str:
    return escape(printable(text, keep="\n"))


def service_description(url: str, size: int, format: Format) -> str:
    """Describe the endpoint at a URL in the terms of SPARQL 1.1 Service Description."""
    results = [f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")]
    results += ["Turtle", "N-Triples", "RDF_XML", "JSON-LD"]
    triples = [
        ("_:service", TYPE, _SD + "Service"),
        ("_:service", _SD + "endpoint", url),
        ("_:service", _SD + "supportedLanguage", _SD + "SPARQL11Query"),
        *(("_:service", _SD + "resultFormat", _FORMATS + name) for name in results),
        ("_:service", _SD + "feature", _SD + "UnionDefaultGraph"),
        ("_:service", _SD + "defaultDataset", "_:dataset"),
        ("_:dataset", TYPE, _SD + "Dataset"),
        ("_:dataset", _SD + "defaultGraph", "_:graph"),
        ("_:graph", TYPE, _SD + "Graph"),
        ("_:graph", _VOID + "triples", Literal(str(size), INTEGER).key),
    ]
    write_rdf(triples, format.names[0], out := io.StringIO(), {"sd": _SD, "void": _VOID})
    return out.getvalue()
