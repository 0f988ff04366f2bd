"""Princeton WordNet 3.0, against Wunsch's Table 1, SciPy and NLTK."""

import random
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import hoot
from benchmarks.distances import copy_for_nltk, nltk_wordnet, takes_the_least_subsumer
from tests import needs

WORDNET = Path("/usr/share/wordnet")
CORPUS = ["car", "car", "dog", "run", "idea", "person", "eat", "tree", "think", "water", "move"]


@pytest.fixture(scope="module")
def kb():
    if not (WORDNET / "index.sense").exists():
        needs.missing("needs Debian's wordnet-base and wordnet-sense-index")
    return hoot.load(WORDNET)


@pytest.fixture(scope="module")
def nltk(kb, tmp_path_factory):
    needs.module("nltk")
    return nltk_wordnet(str(copy_for_nltk(WORDNET, tmp_path_factory.mktemp("nltk"))))


def sample(kb, nltk, pos, count=150):
    """Random pairs, half of them a short walk apart."""
    chance = random.Random(pos)
    names = [name for name in kb.distances().names if name.split(".")[-2] == pos]
    for a, b in zip(*(map(nltk.synset, chance.sample(names, count)) for _ in "ab"), strict=True):
        yield a, b
        b = a
        for _ in range(5):
            b = chance.choice([b, *sorted(b.hypernyms()) * 3, *sorted(b.hyponyms())[:3]])
        yield a, b


def scores(distances, pairs, measure):
    a, b = ([synset.name() for synset in side] for side in zip(*pairs, strict=True))
    found = distances.similarities(a, b, measure).tolist()
    assert [
        distances.similarity(*ends, measure) for ends in zip(b, a, strict=True)
    ] == pytest.approx(found)
    return pytest.approx(found)


def test_table_1(kb):
    found = kb.distances("hypernym").classes()
    assert found == {"inner": 4252, "root": 7173, "tree": 56529, "leaf": 49706}
    paper = {"inner": 4250, "root": 7174, "tree": 56532, "leaf": 49704}
    assert all(abs(found[kind] - paper[kind]) <= 3 for kind in paper)


def test_rows_are_scipys(kb):
    sparse = needs.module("scipy.sparse")
    view, distances = kb.view(), kb.distances()
    stated = [view.stated(feature) for feature in ("hypernym", "instance_hypernym")]
    index = np.zeros(len(view), np.int32)
    index[distances._members.ids] = np.arange(top := len(distances))
    child = index[np.concatenate([links.subjects for links in stated])]
    parent = index[np.concatenate([links.values for links in stated])]
    roots = np.setdiff1d(np.arange(top), child)
    ends = np.append(child, roots), np.append(parent, np.full(len(roots), top))
    graph = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(top + 1, top + 1))
    sources = np.random.default_rng(0).choice(top, 20)
    expected = sparse.csgraph.shortest_path(graph, directed=False, unweighted=True, indices=sources)
    assert top == 117_659
    assert (distances.matrix(sources, np.arange(top)) == expected[:, :top]).all()


def has_one_way_to_the_top(a, b):
    """NLTK puts its root above the farthest ancestor, and not above the nearest root."""
    return len(a.hypernym_paths()) == len(b.hypernym_paths()) == 1


@pytest.mark.parametrize("pos", "nv")
@pytest.mark.parametrize("measure", ["path", "lch"])
def test_path_measures_are_nltks(kb, nltk, pos, measure):
    pairs = [p for p in sample(kb, nltk, pos) if pos == "n" or has_one_way_to_the_top(*p)]
    if measure == "lch":
        # NLTK would read every synset to find these.
        nltk._max_depth.update({("n", False): 19, ("v", True): 13})
    expected = [getattr(a, f"{measure}_similarity")(b) for a, b in pairs]
    assert len(pairs) > 280 and expected == scores(kb.distances(), pairs, measure)


def test_wu_palmer_is_nltks(kb, nltk):
    pairs = [pair for pair in sample(kb, nltk, "n") if takes_the_least_subsumer(*pair)]
    assert len(pairs) > 280
    for a, b in sample(kb, nltk, "v"):
        unconnected = not a.common_hypernyms(b) and has_one_way_to_the_top(a, b)
        pairs += [(a, b)] * (unconnected or takes_the_least_subsumer(a, b))
    assert len(pairs) > 500
    assert [a.wup_similarity(b) for a, b in pairs] == scores(kb.distances(), pairs, "wup")


def is_counted_once(synset):
    """NLTK adds a count twice to an ancestor that two ways of the same length lead to."""
    return all(len(level) == len(set(level)) for level in synset._iter_hypernym_lists())


def test_information_content_is_nltks(kb, nltk):
    words = [word for word in CORPUS if all(map(is_counted_once, nltk.synsets(word)))]
    assert len(words) > 6
    # NLTK's own smoothing would read every synset, only to add 1 to it.
    raw = nltk.ic(SimpleNamespace(words=lambda: words), smoothing=0)
    information = {pos: {offset: n + 1 for offset, n in raw[pos].items()} for pos in raw}
    counts = {}
    for word in words:
        for synset in (synsets := nltk.synsets(word)):
            counts[synset.name()] = counts.get(synset.name(), 0) + 1 / len(synsets)
    distances = kb.distances(counts=counts)
    seen = [s for s in map(nltk.synset, counts) if s.pos() in "nv"][::3]
    pairs = [(a, b) for a in seen for b in seen if a.pos() == b.pos()]
    for measure in ("res", "jcn", "lin"):
        expected = [getattr(a, f"{measure}_similarity")(b, information) for a, b in pairs]
        assert [np.inf if e > 1e12 else e for e in expected] == scores(distances, pairs, measure)


def test_names_for_synsets(kb, nltk):
    distances = kb.distances()
    car = distances.find("car.n.01")
    assert len(car) == 1 and distances.names[car[0]] == "car.n.01"
    assert car == distances.find("car:1:n") == distances.find("automobile.n.01")
    assert car == distances.find("SID-02958343-N") == distances.find("#SID-02958343-N")
    assert distances.find("hot dog") == distances.find("hot_dog") != []
    best = max(a.path_similarity(b) for a in nltk.synsets("car") for b in nltk.synsets("bus", "n"))
    assert distances.similarity("car", "bus") == best
    assert distances.similarities(["dog", "car"], ["dog.n.01", "bus"]).tolist() == [1, best]
    assert distances.matrix(["car", "dog"], ["bus"])[0, 0] == distances.distance("car", "bus")
    for name, meant in {"automobil": "automobile", "car:9:n": "car:5:n"}.items():
        with pytest.raises(hoot.HootError, match=f"did you mean {meant}"):
            distances.distance(name, "dog")


def test_a_wordnet_has_counts_of_its_own(kb):
    distances = kb.distances()
    common, rare = (distances.similarity(s, s, "res") for s in ("car.n.01", "aardvark.n.01"))
    assert 0 == distances.similarity("entity.n.01", "dog.n.01", "res") < common < rare


def test_where_nltk_differs(kb, nltk):
    dog, animal = map(nltk.synset, ("dog.n.01", "animal.n.01"))
    assert dog.wup_similarity(dog) < kb.distances().similarity("dog.n.01", "dog.n.01", "wup") == 1
    assert kb.distances().subsumers("dog.n.01", animal.name()) == [animal.name()]
    assert kb.distances().similarity("entity.n.01", "entity.n.01", "lin") == 1
    assert kb.distances().similarity("dog.n.01", "eat.v.01", "res") == 0
