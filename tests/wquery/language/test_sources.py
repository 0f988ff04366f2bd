"""The examples of the WQuery guide on its sample wordnet, and the paper's queries on WordNet."""

# ruff: noqa: E501

import pytest

import hoot
from tests import needs, princeton
from tests.wquery.small import cases, shown
from wquery_bridge import Session, Synset

CAR = "{ car:1:n auto:1:n automobile:1:n machine:6:n motorcar:1:n }"
CAR2 = "{ car:2:n railcar:1:n railway car:1:n railroad car:1:n }"
CAR3, CAR4 = "{ car:3:n gondola:3:n }", "{ car:4:n elevator car:1:n }"
CAR5 = "{ cable car:1:n car:5:n }"
PERSON = "{ person:1:n individual:1:n someone:1:n somebody:1:n mortal:1:n soul:2:n }"
APPLE = "{ apple:2:n orchard apple tree:1:n Malus pumila:1:n }"
ORGANISM, AGENT = "{ organism:1:n being:2:n }", "{ causal agent:1:n cause:4:n causal agency:1:n }"

GUIDE = f"""
car union alblcldl union `zzz333` => car | zzz333
{{person}} => {PERSON} | {{ person:2:n }} | {{ person:3:n }}
1..5 => 1 | 2 | 3 | 4 | 5
12.3 union 12e3 union 12.3e3 => 12.3 | 12000.0 | 12300.0
"^zymol" => zymology | zymolysis | zymolytic
'person':1:n union 'zzzz':23:n => person:1:n
set:2 => set:2:n | set:2:s | set:2:v
{{"^zymol"}} => {{ zymology:1:n zymurgy:1:n }} | {{ zymosis:1:n zymolysis:1:n fermentation:2:n fermenting:1:n ferment:3:n }} | {{ zymotic:1:a zymolytic:1:a }}
{{apple:2}} => {APPLE}
{{car:1:n}}.hypernym => {{ motor vehicle:1:n automotive vehicle:1:n }}
{{car:1:n}}.hypernym.senses => automotive vehicle:1:n | motor vehicle:1:n
<{{car}}>.<id>..hypernym.<id> => {CAR5} 102934451 103079741 | {CAR} 102958343 103791235 | {CAR2} 102959942 104576211 | {CAR4} 102960352 103079741 | {CAR3} 102960501 103079741
count(distinct({{person}}.hypernym!)) => 6
do thyper=hypernym! emit [{{person}}.thyper = {{person}}.hypernym!] end => true
{{person}}[# != {{person:3:n}}] => {PERSON} | {{ person:2:n }}
{{person}}.hypernym[count(#.words)<count(##.words)] => {ORGANISM} | {AGENT}
[{{person:1:n}} = {{person}}], [{{person:1:n}} in {{person}}], [{{person:1:n}} pin {{person}}], [{{person}} != {{person}}] => false true true false
[person < individual], [1 <= 1], [true > false] => false true true
{{}}[car in words and gondola in words] => {CAR3}
{{}}[car in words or gondola in words] => {CAR5} | {CAR} | {CAR2} | {CAR4} | {CAR3}
upper({{car:1}}.words) => AUTO | AUTOMOBILE | CAR | MACHINE | MOTORCAR
length({{car:1}}.words) => 3 | 4 | 7 | 8 | 10
count({{car:1}}.words), max({{car:1}}.words) => 5 motorcar
count({{car:1}}.words) + count({{car:3}}.words) => 7
max(length({{car}}.words)) - min(length({{car}}.words)) => 9
{{car:1:n}} union {{car:3:n}} => {CAR} | {CAR3}
{{car}} intersect {{car:1:n}} => {CAR}
{{car}} except {{car:2:n}} => {CAR5} | {CAR} | {CAR4} | {CAR3}
count({{apple}}, {{set}}) => 6
from $a in sort({{person}}.words) emit $a => individual | mortal | person | person | person | somebody | someone | soul
from $a in distinct(sort({{person}}.words)) emit $a => individual | mortal | person | somebody | someone | soul
if [2 + 2 = 4] emit `ufff...` => ufff...
if [bus in {{car}}.words] emit {{bus}} else emit `no "bus"` => no "bus"
do emit {{person:3:n}} emit car:2:n emit apple end => {{ person:3:n }} | car:2:n | apple
do $a, $b = <{{car:1:n}}>.<desc> if [$b =~ `engine`] emit count($a.words) end => 5
do $a, $b = 1, 2 do $b = 3 emit $a emit $b end emit $a emit $b end => 1 | 3 | 1 | 2
"""
RELEASE = """
count({}), count(::), count(ili), count('ili') => 99 200 2 0
{compartment}$c.hypernym@R => @R=(hypernym { room:1:n }) $c={ compartment:2:n } { compartment:2:n } hypernym { room:1:n }
jeep:1:n.src^literal^num => jeep:1:n src^literal^num 1
size({person:2:n}.similar+) => 2 | 3
size({auto:3:v}.hypernym*) => 1 | 2
size({auto:3:v}.hypernym+) => 2 | 3
{limo}.words<#, string_length(#)> => limo 4 | limousine 9
upper({jeep}.words) => JEEP | LANDROVER
"""


@pytest.fixture(scope="module")
def samplenet():
    return hoot.load(needs.data("samplenet/samplenet.xml"))


@pytest.mark.parametrize(
    ("dialect", "query", "expected"),
    [*(("guide", *case) for case in cases(GUIDE)), *(("0.10", *case) for case in cases(RELEASE))],
)
def test_on_the_sample(samplenet, dialect, query, expected):
    assert shown(Session(samplenet, dialect), query) == expected


def test_queries_10_and_11_across_languages():
    def synset(id, lang, base, ili=""):
        link = f'<ILR type="ili">{ili}</ILR>' * bool(ili)
        literal = f'<SYNONYM><LITERAL sense="1">w{id}</LITERAL></SYNONYM>'
        return f"<SYNSET><ID>{id}</ID>{literal}{link}<LANG>{lang}</LANG><BCS>{base}</BCS></SYNSET>"

    english = [("e1", "true", "b1"), ("e2", "true", "b2"), ("e3", "true", ""), ("e4", "false", "")]
    parts = [synset(id, "en", base, ili) for id, base, ili in english]
    parts += [synset("b1", "bg", "true"), synset("b2", "bg", "false")]
    session = Session(hoot.loads(f"<SYNSETS>{''.join(parts)}</SYNSETS>"), "paper")
    missing = session.run("{}[lang = 'en' and bcs and empty(ili[lang = 'bg'])].id")
    unmarked = session.run("{}[lang = 'en' and bcs and not ili[lang = 'bg'].bcs].id")
    assert [[row[-1] for row in rows] for rows in (missing, unmarked)] == [["e3"], ["e2", "e3"]]


@pytest.fixture(scope="module")
def wordnets(tmp_path_factory):
    nltk = princeton.nltk_reader(princeton.nltk_copy(tmp_path_factory.mktemp("nltk")))
    return hoot.load(princeton.directory()), nltk


def id_of(synset):
    return f"SID-{synset.offset():08}-{synset.pos().replace('s', 'a').upper()}"


def meronyms(synset):
    return synset.member_meronyms() + synset.part_meronyms() + synset.substance_meronyms()


def above(synsets):
    seen = set()
    while synsets := [h for s in synsets for h in s.hypernyms() if h not in seen]:
        seen.update(synsets)
    return seen


def paths_up(synset):
    return [(synset,), *((synset, *path) for h in synset.hypernyms() for path in paths_up(h))]


def ids(rows):
    return {tuple(map(id_of, row)) for row in rows}


def test_the_papers_queries_agree_with_nltk(wordnets):
    kb, nltk = wordnets
    everything, cars = list(nltk.all_synsets()), nltk.synsets("car")
    car, minicab, bus = map(nltk.synset, ("car.n.01", "minicab.n.01", "bus.n.04"))
    lemmas = [lemma for synset in everything for lemma in synset.lemmas()]
    words = {lemma.name() for lemma in lemmas}
    good = [lemma for lemma in lemmas if lemma.name() == "good"]
    synsets = {
        "{car}": zip(cars),
        "{car}.meronym": [(c, m) for c in cars for m in meronyms(c)],
        "{artifact}.hypernym+": paths_up(nltk.synset("artifact.n.01"))[1:],
        "{}$a[$a in $a.hypernym+]": [(s,) for s in everything if s in above([s])],
        "{}$b.hypernym$a[$a in $b.hypernym.hypernym+]<$a, $b>": [
            (a, b) for b in everything for a in above(b.hypernyms()) & set(b.hypernyms())
        ],
        "{}$b.meronym$a[$a in $b.hypernym+.meronym]<$a, $b>": [
            (a, b)
            for b in filter(meronyms, everything)
            for h in above([b])
            for a in set(meronyms(h)) & set(meronyms(b))
        ],
        "{minicab:1:n}.hypernym*.{car:1:n}": [p for p in paths_up(minicab) if p[-1] == car],
        "longest(({minicab:1:n}.hypernym*$a<$a> intersect {bus:4:n}.hypernym*$b<$b>)$s.hypernym*)<$s>": zip(
            minicab.lowest_common_hypernyms(bus)
        ),
    }
    synsets = {query: ids(rows) for query, rows in synsets.items()}
    ends = {
        "car.senses": {("car", number, "n") for number in range(1, len(cars) + 1)},
        "{car:1:n}.example": set(car.examples()),
        "good:1:a.antonym": {("bad", 1, "a")},
        "good.senses.antonym.word": {a.name() for lemma in good for a in lemma.antonyms()},
        "count({})": {len(everything)} & {117_659},
        "count(::)": {len(lemmas)},
        "count('')": {len(words)},
        "count({}.hypernym)": {sum(len(s.hypernyms()) for s in everything)} & {89_089},
        "count(::) / count('')": {len(lemmas) / len(words)},
        "count({}[count(hypernym) = 0])": {sum(not s.hypernyms() for s in everything)} & {30_062},
    }
    for session in (Session(kb), Session(kb, "paper")):
        for query, expected in synsets.items():
            rows = session.run(query)
            assert {tuple(v.id for v in row if isinstance(v, Synset)) for row in rows} == expected
        for query, expected in ends.items():
            assert {row[-1] for row in session.run(query)} == expected, query
        glosses = {synset.id: gloss for synset, _, gloss in session.run("{car}.gloss")}
        assert all(glosses[id_of(synset)].startswith(synset.definition()) for synset in cars)


def test_many_senses_come_in_order(wordnets):
    senses = Session(wordnets[0]).run('last("^ca".senses)').rows
    assert senses == sorted(senses) and len(senses) > 2000
