"""The text of a query, and the places in it that errors point to."""

from attrs import frozen

from hoot import HootError
from hoot.plugin import Place


@frozen
class Source:
    """A query, which starts on `line` of `file`."""

    text: str
    file: str | None = None
    line: int = 1


@frozen
class Spot:
    source: Source
    offset: int

    def error(self, message: str) -> HootError:
        return self.placed(HootError(message))

    def placed(self, error: HootError) -> HootError:
        """Make an error point here, unless it has a place already."""
        if error.line is None:
            text, offset = self.source.text, min(self.offset, len(self.source.text.rstrip()))
            start = text.rfind("\n", 0, offset) + 1
            line = self.source.line + text.count("\n", 0, offset)
            error.place = Place(self.source.file, line, offset - start + 1)
            error.excerpt = text[start:].partition("\n")[0]
        return error
