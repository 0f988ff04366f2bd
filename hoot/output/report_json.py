"""A report as JSON."""

import json
from json.encoder import encode_basestring_ascii
from typing import Any

from hoot.base.findings import Verdict
from hoot.base.garbage import collection_paused


@collection_paused()
def report_json(report: Verdict) -> str:
    """It is what `json.dumps` gives with an indent of 2, which alone is several times slower."""
    return _indented(report.to_json(), "\n") + "\n"


def _indented(value: Any, margin: str) -> str:
    if isinstance(value, str):
        return encode_basestring_ascii(value)
    inner = margin + "  "
    if value and isinstance(value, dict):
        items = [f"{encode_basestring_ascii(k)}: {_indented(v, inner)}" for k, v in value.items()]
        return f"{{{inner}{(',' + inner).join(items)}{margin}}}"
    if value and isinstance(value, list):
        return f"[{inner}{(',' + inner).join([_indented(v, inner) for v in value])}{margin}]"
    return str(value) if type(value) is int else json.dumps(value)
