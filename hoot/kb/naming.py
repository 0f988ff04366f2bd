"""How a plug-in names the objects of a hierarchy of its own."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from hoot.columns.arrays import Column


class Naming(Protocol):
    """What distances need to know of a kind of object that forms a hierarchy, such as synsets.

    Its entry point is a function from a `View` to one of these, or to None if it does not apply.
    """

    @property
    def features(self) -> Sequence[str]:
        """The features that lead up, where the user names none."""

    @property
    def members(self) -> Column:
        """All the objects of the kind, linked or not."""

    def find(self, name: str) -> Sequence[int]:
        """Return the objects that a name stands for, if any."""

    def hint(self, name: str) -> str | None:
        """Return the name that an unknown one was most likely meant to be."""

    def names(self, nodes: Column) -> Sequence[str | None]:
        """Return a name that stands for each object alone, or None where its tag must do."""

    def parts(self, nodes: Column) -> Column:
        """Number the objects' parts from 0. A part has its own depth and its own total count."""

    def counts(self, nodes: Column) -> NDArray[np.float64] | None:
        """Return how often each object was seen, or None if there are no counts."""
