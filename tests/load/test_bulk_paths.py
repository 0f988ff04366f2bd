"""The paths that large inputs take, against those that small ones take."""

from unittest import mock
from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st

import hoot
from hoot.base.names import local_name
from hoot.columns.dictionary import Dictionary
from hoot.load.ground_terms import Grounding
from hoot.osf import vocabulary
from hoot.osf.vocabulary import LocalNames

KEYS = st.lists(st.text("abc", max_size=3), max_size=30)


@given(st.lists(st.tuples(st.sampled_from(["one", "all", "numbered"]), KEYS), max_size=5))
def test_a_dictionary_that_adopts_tables_numbers_keys_as_they_come(batches):
    dictionary, model = Dictionary(), {}
    with patch("hoot.columns.dictionary._WORTH_ADOPTING", 0):
        for way, keys in batches:
            if way == "numbered":
                keys = list(dict.fromkeys(keys))
                ids = dictionary.add_numbered({key: 2 * at + 1 for at, key in enumerate(keys)})
                assert (ids[::2] == -1).all()
                ids = ids[1::2]
            else:
                ids = dictionary.add_all(keys) if way == "all" else map(dictionary.add, keys)
            assert list(ids) == [model.setdefault(key, len(model)) for key in keys]
            assert dictionary.find("absent") == -1
    assert dictionary.keys(range(len(dictionary))) == list(model)
    assert list(map(dictionary.find, model)) == list(model.values())


@given(st.sets(st.text("ab:/#", max_size=4)), st.text("ab", max_size=2))
def test_the_index_of_local_names_finds_what_a_scan_would(names, local):
    expected = sorted(name for name in names if ":" in name and local_name(name) == local)
    assert LocalNames(names, names.__contains__).iris(local) == expected
    with mock.patch.object(vocabulary, "_MANY", 0):
        assert LocalNames(names, names.__contains__).iris(local) == expected


def test_many_triples_join_a_small_saved_file(tmp_path):
    hoot.loads("#<urn:x:0> : thing.").save(tmp_path / "kb.hootdb")
    kb = hoot.load(tmp_path / "kb.hootdb")
    kb.add("".join(f'<urn:x:{k}> <urn:x:p> "\\u0041{k}" .\n' for k in range(5000)))
    assert list(kb.query("?X : thing(p -> ?V)")) == [("urn:x:0", "A0")]
    assert len(kb.query("?X : @(p -> ?V)")) == 5000


TAGS = st.sampled_from(["#a", "#b", "#_:c"])
VALUES = TAGS | st.sampled_from(["1", '"x"', "#b : 2", "#a : s", "!T", "{#a}", "t", "t(f -> 1)"])
ARGUMENTS = st.lists(st.builds("{} -> {}".format, st.sampled_from("fg"), VALUES), max_size=3)
STATEMENTS = st.builds(
    lambda tag, sort, arguments: f"{tag} : {sort}({', '.join(arguments)}).".replace("()", ""),
    TAGS,
    st.sampled_from(["s", "t", "@", "integer"]),
    ARGUMENTS,
)


def facts(text):
    try:
        statements = hoot.loads(text)._snapshot.statements
    except hoot.HootError as error:
        return str(error)
    found = statements.facts
    columns = (found.subject, found.predicate, found.object)
    return [*map(statements.dictionary.keys, columns), found.line.tolist()]


@given(st.lists(STATEMENTS, max_size=4).map("\n".join))
def test_records_give_the_facts_that_any_term_would(text):
    with patch.object(Grounding, "_is_record", return_value=False):
        expected = facts(text)
    assert facts(text) == expected
