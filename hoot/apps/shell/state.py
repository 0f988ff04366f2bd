"""What lasts from one entry to the next: the knowledge base, the languages and the settings."""

from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from attrs import define, field

from hoot.apps.shell.language import Language
from hoot.apps.shell.native import Hoot
from hoot.apps.shell.screen import Screen
from hoot.base.plugins import entry_points, plugin
from hoot.kb.knowledge_base import KnowledgeBase
from hoot.kb.view import View
from hoot.syntax.axioms import World

MOST_UNDOS = 10


@define
class State:
    """`world`, `strict`, `skip_broken`, `effort` and `catalog` are the user's options for loading.

    `files` have been loaded. `busy` shows the progress of work that prints nothing.
    `earlier` holds the versions before the latest changes.
    """

    kb: KnowledgeBase
    screen: Screen
    limit: int | None = None
    files: list[str] = field(factory=list)
    world: World | None = None
    strict: bool | None = None
    skip_broken: bool = False
    effort: float | None = None
    catalog: tuple[str, ...] = ()
    busy: Callable[[], AbstractContextManager[None]] = nullcontext
    mode: str = "hoot"
    formats: dict[str, str] = field(factory=dict)
    has_quit: bool = False
    earlier: deque[tuple[KnowledgeBase, View]] = field(factory=lambda: deque(maxlen=MOST_UNDOS))
    _languages: dict[str, Language] = field(init=False, factory=dict)

    @property
    def modes(self) -> list[str]:
        return list(dict.fromkeys(["hoot", *entry_points("hoot.languages")]))

    def language(self, mode: str | None = None) -> Language:
        """Return a language, by default the present one. It is imported when first asked for."""
        mode = mode or self.mode
        if mode not in self._languages:
            make = Hoot if mode == "hoot" else plugin(entry_points("hoot.languages")[mode])
            self._languages[mode] = make(self.kb)
        return self._languages[mode]

    def format(self, mode: str) -> str:
        return self.formats.get(mode) or self.language(mode).formats[0]

    def run(self, mode: str, text: str) -> None:
        format = self.format(mode)
        for reply in self.language(mode).run(text, format, self.limit):
            self.screen.reply(reply, format, self.limit)

    def go_back(self, kb: KnowledgeBase, version: View) -> None:
        kb.reset(version)
        if self.kb is not kb:
            self.replace(kb)

    def replace(self, kb: KnowledgeBase) -> None:
        """Go over to a knowledge base that shares nothing with the last."""
        self.kb, self._languages = kb, {}
