"""`Wordnet`, under the name that programs import it by."""

from wquery_bridge.wordnet.model import Wordnet

__all__ = ["Wordnet"]
