"""Generated sequences of changes give the same knowledge base as a fresh load."""

import io
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot.syntax.writer import Writer
from tests.modules import EXAMPLES, objects, tboxes
from tests.ontologies import KINDS, Generator


def exported(kb):
    kb.export(out := io.StringIO(), "ntriples")
    return out.getvalue()


def play(header, moves):
    """Add each statement, or remove a stated one for a number, beside a fresh load."""
    kb, stated = hoot.loads(header), []
    for move in moves:
        before = exported(kb)
        if isinstance(move, str):
            change, statement, after = kb.add, move, [*stated, move]
        elif stated:
            after = stated.copy()
            change, statement = kb.remove, after.pop(move % len(stated))
        else:
            continue
        fresh = hoot.loads("\n".join([header, *after]))
        if fresh.check().consistent:
            change(statement)
            stated = after
            assert exported(kb) == exported(fresh)
        else:
            with pytest.raises(hoot.InconsistentChange):
                change(statement)
            assert exported(kb) == before


@settings(max_examples=EXAMPLES // 2)
@given(tboxes(), st.lists(objects.map("{}.".format) | st.integers(0, 9), min_size=3, max_size=7))
def test_objects_in_the_closed_world(tbox, moves):
    if hoot.loads(header := "\n".join(tbox)).check().consistent:
        play(header, moves)


@pytest.mark.parametrize("kind", KINDS)
def test_axioms_and_facts_in_the_open_world(kind):
    chance = random.Random(kind)
    statements = dict.fromkeys(map(Writer().statement, Generator(kind).statements(must=kind)))
    moves = [
        m for text in statements for m in [text, chance.randrange(99)][: chance.choice([1, 1, 2])]
    ]
    play("world open.", moves)
