"""The knowledge base, as programs see it."""

# A package's first import binds its name in `hoot`. That must come before the function `load` is.
import hoot.load  # noqa: F401
