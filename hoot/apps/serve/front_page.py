"""The front page."""

from collections.abc import Mapping
from html import escape

from hoot.apps.serve.messages import MEGABYTE, Limits


def front_page(size: int, prefixes: Mapping[str, str], limits: Limits) -> str:
    declarations = "\n".join(f"PREFIX {name}: <{iri}>" for name, iri in sorted(prefixes.items()))
    return f"""<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>HOOT</title>
<style>
body {{ font-family: sans-serif; max-width: 48em; margin: 2em auto; padding: 0 1em }}
textarea {{ width: 100%; height: 6em }}
</style>
<h1>HOOT</h1>
<p>A read-only endpoint over {size:,} triples, stated and inferred. Send <code>query</code> by GET
or POST, and choose a format with the Accept header or with <code>format</code>. A query may take
{limits.seconds:g} s and return {limits.result / MEGABYTE:g} MB.
<h2>SPARQL 1.1, at <code>/sparql</code></h2>
<form action="sparql" method="post">
<textarea name="query" aria-label="SPARQL query">SELECT * {{ ?s ?p ?o }} LIMIT 10</textarea>
<input type="hidden" name="format" value="json"><button>Ask</button>
</form>
<h2>HOOT, at <code>/hoot</code></h2>
<form action="hoot" method="post">
<textarea name="query" aria-label="HOOT query" placeholder="?X : sort(feature -> ?Y)"></textarea>
<input type="hidden" name="format" value="text"><button>Ask</button>
</form>
<h2>Prefixes that SPARQL queries need not declare</h2>
<pre>{escape(declarations)}</pre>
</html>
"""
