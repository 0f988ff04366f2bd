"""What a query runs against."""

from attrs import frozen

from hoot.abox.index import SortIndex
from hoot.tbox.normaliser import Normaliser


@frozen(eq=False)
class Context:
    """One version of a knowledge base. With no facts in it, queries are on the TBox alone."""

    index: SortIndex
    normaliser: Normaliser
    has_data: bool
    over_rdf: bool
