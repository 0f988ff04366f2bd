"""Showing the line of an error that is found after its file was read."""

import os
from contextlib import suppress

from hoot.base.errors import HootError
from hoot.base.source import Source


def with_excerpt(error: HootError, file: str | None = None) -> HootError:
    """Complete an error with its file, and with its line if the file can be read again."""
    file = error.within("", file).file
    if error.excerpt is None and error.column and file and file != "-" and os.path.isfile(file):
        with suppress(HootError):
            error.within(Source.open(file).text())
    return error
