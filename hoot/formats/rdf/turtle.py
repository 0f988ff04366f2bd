"""Reading Turtle and TriG."""

import re
from functools import partial

import pyoxigraph as ox

from hoot.base.errors import HootError
from hoot.base.files.source import Source, verbatim
from hoot.formats.rdf.document import NO_TRIPLE_TERMS
from hoot.formats.rdf.oxigraph import WORTH_COLUMNS, Parse, parse, place_at

_TOKEN = (
    rb'''(?s)(<<)|"""(?:\\.|.)*?"""|\'\'\'(?:\\.|.)*?\'\'\''''
    rb"""|"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|<[^<>\s]*>|\\.|#[^\r\n]*"""
)


def parse_turtle(source: Source) -> Parse:
    data = verbatim(source, _TOKEN)
    # Deeply nested triple terms would overflow the parser's stack.
    if b"<<" in data:
        for token in re.finditer(_TOKEN, data):
            if token[1]:
                raise HootError(NO_TRIPLE_TERMS, place_at(data, token.start(), source))
    if len(data) >= WORTH_COLUMNS and source.format != "trig" and b"\r" not in data:
        from hoot.formats.rdf.plain_turtle import parse_plainly, would_pay

        parser = partial(parse, format=ox.RdfFormat.TURTLE, source=source)
        if would_pay(data) and (parsed := parse_plainly(data, source, parser)):
            return parsed
    # TriG takes in all of Turtle, so a graph far down a file is read whatever the file's name.
    graphs = source.format == "trig" or b"{" in data
    return parse(data, ox.RdfFormat.TRIG if graphs else ox.RdfFormat.TURTLE, source)
