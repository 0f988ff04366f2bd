"""The rules of the language, each with an output worked out from tests/wquery/small.py."""

# ruff: noqa: E501

import io

import pytest

from hoot import HootError
from tests.wquery import small
from tests.wquery.small import cases, shown
from wquery_bridge import Arc, Sense, Session, Synset

KB = small.load()

VALUES = r"""
[1 = 1.0] union [true = 1] => false | true
last(2.5 union `a` union owl:1:n union {bird} union \hypernym union true union 1 union `B`) => true | hypernym | { bird:1:n } | owl:1:n | B | a | 1 | 2.5
NaN union inf union -inf union 0 => -Infinity | 0 | Infinity | NaN
\hypernym union \^hypernym => ^hypernym | hypernym
(1, 2) union 1 union (1, 1) => 1 | 1 1 | 1 2
2.5e-4 union 1e7 union 0.001 union 12.e3 union .5 => 2.5E-4 | 0.001 | 0.5 | 12000.0 | 1.0E7
-0.0 => -0.0
{bird}$c.hypernym@R => @R=(hypernym { animal:1:n beast:1:n }) $c={ bird:1:n } { bird:1:n } hypernym { animal:1:n beast:1:n }
(1, 2)$_hidden$b => $b=2 1 2
`a\tb\`\q` => a	b`\q
owl:1:n.sensenum.1 => owl:1:n sensenum 1
2..4 => 2 | 3 | 4
4..2 union <> =>
"""
GENERATORS = r"""
owl union 'bird' union fish union 'barn owl' => barn owl | bird | owl
count(''), count(::), count({}) => 12 14 11
"^h.*er$" => hooter | hunter
crane:1 => crane:1:n | crane:1:v
crane:3:n union `barn owl`:1:n => barn owl:1:n
count({crane}), count({owl union hooter}), count({1 union owl}) => 3 2 1
!meronym => { bird:1:n } meronym { wing:1:n } | { owl:1:n hooter:1:n } meronym { wing:1:n }
min(!literal) => animal:1:n literal animal src^literal^num 1 src^literal^pos n
!possyms => n | v
min(!words), min(!senses) => animal { thing:1:n } senses thing:1:n
count(\senses), count(\_[arc_name(#) = `id`]), count(\^_[arc_src(#) != `dst`]) => 2 2 0
count(__[is_synset(#)]), count(__[# = `it flies`]), count(__[is_arc(#)]) => 11 1 0
count(meronym), count('meronym'), count(senses) => 2 0 28
last({owl}<hypernym.words>) => bird | hunter
{owl}<hypernym> => { owl:1:n hooter:1:n } hypernym { bird:1:n } | { owl:1:n hooter:1:n } hypernym { hunter:1:n }
owl[empty(hypernym)] => owl
count({}[[empty(hypernym)]]) => 2
count((hypernym.hypernym)+), count((meronym)|similar) => 11 7
"""
RELATIONS = r"""
last({wing}.^meronym.words) => bird | hooter | owl
owl:1:n.src^literal^num => owl:1:n src^literal^num 1
last(owl:1:n.literal^num union 2.num^literal) => crane | 1
last({owl}.src&synset^pos^dst&string) => n
last({machine}._^dst&synset) => { thing:1:n }
last(owl:1:n._^dst&integer), count(owl:1:n._&sense), count(owl:1:n._) => 1 7 7
last({bird}.hypernym|meronym.words) => animal | beast | wing
size({'barn owl'}.hypernym{2}) union size({owl}.hypernym?) => 1 | 2 | 3
count({owl}.hypernym{,2}), count({owl}.hypernym{2,}), count({owl}.hypernym{1,2}) => 5 4 4
size({owl}.(hypernym.hypernym)+) => 3
size({crane:1:n}.hypernym*.{animal}) => 2
size({crane:1:n}.hypernym+.{animal}) => 2 | 3
count({owl}.similar*.{owl}), count({owl}.similar+.{owl}) => 1 1
last({}$a[$a in $a.similar+].id) => s04 | s05 | s06 | s07
last({owl}.(senses|synset)+.words) => hooter | owl
"""
STEPS = r"""
{machine}.hypernym$a$b<$a, $b> => hypernym { thing:1:n }
(1, 2, 3, 4)$a@X$b<@X, $b, $a> => 2 3 4 1
7$a@X$b => @X=() $a=7 $b=7 7
(1, 2)@_$a<$a> => 2
1$a<2$a> => $a=2 2
(1$a, 2$b) => $a=1 $b=2 1 2
1$a union 2$b => 1 | 2
last(1$a) union sort(2$a) => 1 | 2
max((1..2)$a) => $a=2 2
{owl}.words<#, string_length(#)> => hooter 6 | owl 3
last(owl<{#}>.hypernym.words) => bird | hunter
last({}.(\hypernym)) =>
{owl}.words.(hooter)$ w<$w>, last({owl}.(meronym)$r$_<$r>) => hooter meronym
last({}[wild].words) => bird | hooter | owl
last({}[not empty(count) and (count) * 2 > 5].id) => s04 | s08
last({}[weight = count].id)[# < `s05`] => s02 | s03
[(1 union 1) = 1], [(1 union 1) == 1], [(1 union 2) == (2 union 1)], [(1..2) === (2 union 1)] => true false true false
[<> = <>], [<> in 1], [(1 union 1) << 1], [(1 union 1) <<< 1], [1 !== 1], [1 !=== 2] => true true true false false true
[(1, 2) = 2], [(1, 2) @= 2], [(1, 2) @<< ((1, 2.0) union 3)] => true false true
[owl =~ `^o` union `l$`], [owl =~ `^o` union `x`], [<> =~ `x`], [1 =~ `1`] => true false true false
[`z` < 1], [{owl} < owl:1:n], [2 >= 2.0], [NaN > inf] => true true true true
[(true union false)], [<>], [1], [not 1 in 2] => false false false true
[true or 1 div 0 = 1], [false and 1 div 0 = 1] => true false
[((1 = 1) and (2) + 1 = 3)] => true
"""
OPERATORS = r"""
(1..2) * (10 union 20) => 10 | 20 | 40
1 + <> =>
10 - 2 - 3, 2 + 3 * 4, 7 / 2, 4 / 2 => 5 14 3.5 2.0
-7 div 2, -7 mod 2, 7 mod -2, 7.5 div 2, 7.5 mod 2 => -3 -1 1 3.0 1.5
1 / 0, -1 / 0, 0 / 0, 1.0 mod 0 => Infinity -Infinity NaN NaN
2147483647 + 1, 99999999999 * 99999999999 => 2147483648 9999999999800000000001
count((1 union 1 union 1) intersect (1 union 1)), count((1 union 1 union 2) except 1) => 2 1
1 union 2 intersect 3 => 1
"""
STATEMENTS = r"""
do emit 2 emit 1 do emit 2 end end => 1 | 2
from (1..2)$a from (3..4)$b emit $a * $b => 3 | 4 | 6 | 8
do if <> emit 1 if true union false emit 2 if (false, false) emit 3 if 0 emit 4 else emit 5 end => 3 | 4
do %i := 0 while [%i < 3] do emit %i %i := %i + 1 end end => 0 | 1 | 2
do %x, %y, %z := (1, 2, 3, 4) union 5 emit sum(%x), sum(%y), %z end => 6 2 3 4
do %x := 1 do %x := 2 %y := 3 end emit %x end => 2
do %n := 0 from (1..4)$i %n := %n + $i emit %n end => 10
do function f emit count(%A) emit f(), f(1, 2 union 3, 4) end => 0 2
do function f if [%A < 2] emit 1 else emit %A + f(%A - 1) emit f(1000) end => 500500
do function f do %x := %A emit %x + 1 end emit (1..3)<f(#)> end => 2 | 3 | 4
"""
FUNCTIONS = r"""
empty(<>), count(distinct(1 union 1.0)), count(distinct(1$a union 1)) => true 1 1
count(min(1 union 1 union 2)), max((1, 5) union (2, 0)) => 2 2 0
minby(((`a`, 2) union (`b`, 1)), 2), maxby(((`a`, 2) union (`b`, 1)), 2) => b 1 a 2
size(longest({owl}.hypernym*)), length(shortest({owl}.hypernym+)) => 4 3
flatten({machine}.hypernym) => hypernym | { thing:1:n } | { machine:1:n }
sum(1..3), sum(<>), sum(1 union 0.5), avg(1..2), avg(<>) => 6 0 1.5 1.5 NaN
na(<>), na(1) => NA 1
prod(7..8, 2) => 7 7 | 7 8 | 8 8
prod(1..3, 2) => 1 1 | 1 2 | 1 3 | 2 3 | 3 3
range((1 union 5), 3) => 1 | 2 | 3
abs(-2), abs(-2.5), round(2.5), round(-2.5), ceil(1), floor(1.5) => 2 2.5 3 -2 1.0 1.0
exp(0), log(0), sqrt(-1), power(2, 3), exp(1000) => 1.0 -Infinity NaN 8.0 Infinity
int(-2.7 union `a` union (1, 2)), float(2) => -2 2.0
[random() < 1 and random() >= 0], count(distinct((1..9)<random()>)) => true 9
upper({bird}.words), lower(`AB`), title(`aB c`) => BIRD ab Ab c
substring(`abc`, 1, 9), replace(`a-b-c`, `(\w)-`, `$1$1`) => bc aab-c
length(string_split(`a,,b,,`, `,`)) => 3
format(`%s: %03d %.2f`, {bird}, 7, 0.125) => { bird:1:n }: 007 0.13
as_tuple(`{owl:1:n}\tcrane:2:n\tfish\t'barn owl'\t\`x\`\t-2\t1.5\t?`) => { owl:1:n hooter:1:n } crane:2:n barn owl x -2 1.5
as_tuple(`owl;bird`, `/;/`) => owl bird
is_synset({owl}), is_sense(owl), is_string(owl), is_integer(1.0), is_float(1.0), is_boolean(false), is_arc(\id)[#], is_nan(NaN) => true false true false true true true true
as_synset({bird} union 1) => { bird:1:n }
arc_name(\^meronym), arc_src(\^meronym), arc_dst(\^meronym) => meronym dst src
count(lcs({owl}, {crane:1:n}, \hypernym)), last(lcs({owl}, {crane:1:n}, \hypernym).id) => 4 s02 | 4 s03
tree_depth({thing}, \^hypernym), tree_sum({thing}, \^hypernym, \count) => 4 14
"""
MEASURES = r"""
min_size({owl}.hypernym+), max_size({owl}.hypernym+) => 2 4
lcs_by_depth({owl}, {crane:1:n}), lcs_by_ic({owl}, {crane:1:n}) => { bird:1:n } { bird:1:n }
root_dist({owl}), lcs_dist({owl}, {animal}), min_path_length({owl}, {machine}) => 4 2 5
path_measure({owl}, {machine}), hierarchy_depth({owl}, {machine}), hierarchy_depth({stretch}, {stretch}) => 0.2 4 1
[lch_measure({owl}, {machine}) = -log(5 / 8)], wup_measure({owl}, {crane:1:n}) => true 0.75
[ic({bird}) = -log(6 / 14)], ic({wing}), [res_measure({owl}, {crane:1:n}) = ic({bird})] => true 0.0 true
[jcn_measure({owl}, {bird}) = 1 / (-log(4 / 14) - log(6 / 14) + 2 * log(6 / 14))], jcn_measure({owl}, {wing}) => true 0.0
[jcn_measure({bird}, {bird}) = 1 / -log(13.99 / 14)], lin_measure({bird}, {bird}), lin_measure({wing}, {owl}) => true 1.0 0
path_measure({owl}, {stretch}) union wup_measure({owl}, {stretch}) =>
"""
OLD_FORMS = r"""
count({owl}.hypernym!), [{owl}.hypernym!= {bird}] => 6 true
<{machine}>.<id>..hypernym.<id> => { machine:1:n } s08 s01
last({bird}.hypernym[count(#.words) > count(##.words)].id) => s02
count({owl}.hypernym.hypernym[### = {owl}]) => 2
last({}.hypernym+ & similar.id) =>
last({}.similar & ^similar.id) => s04 | s05 | s06
do above = hypernym|meronym emit count({owl}.above), count({wing}.^above+) end => 3 6
7 % 4, [1 pin 1..2], [1 pin 1], (1 with 2) => 3 true false 1 2
from $a, $b in 1, 2 emit $b - $a => 1
do $a, $b = 1, 2 do $b = 3 emit $a, $b end emit $a $a = 5 emit $a, $b end => 1 | 1 3 | 5 2
(1, 2)$1$2<$2, $1> => 2 1
{machine}.hypernym*$a<$a>.id<#> => s01 | s08
{machine}.hypernym{0} => { machine:1:n }
last(2.senses union `v`.senses) => crane:1:v | crane:2:n | stretch:1:v
"""
RAW = r"""
{crane}<id><#> => s06 | s07 | s09
{}<#>[count(words) = 2].words<#> => animal | beast | owl | hooter | crane | stretch
{owl}.hypernym*.id<#> => s04 | s03 | s02 | s01 | s05 | s02 | s01
(2 union 1), (4 union 3) => 2 4 | 2 3 | 1 4 | 1 3
sortby(((`b`, 1) union (`c`, 0) union (`a`, 1)), 2) => c 0 | b 1 | a 1
(2 union 1 union 2) intersect (1 union 2) => 2 | 1
do emit 2$a emit 1$b emit 2 end => $a=2 2 | $b=1 1 | 2
"""
PAPER = r"""
last({}[desc = 'it flies'].id) => s03
[_ == __] => true
min(!meronym) => { bird:1:n } { wing:1:n }
count(owl:1:n._) => 5
size({crane:1:n}.hypernym*.{animal}) => 2 | 3
size({hunter}.similar*) => 1 | 2
10 - 2 - 3 => 5
"""
GUIDE = r"""
{owl}.hypernym => { bird:1:n } | { hunter:1:n }
{bird}.words, {wing}.words => bird wing
max({owl}.words), length({bird}.words), power(2, 3), power(2, -1) => owl 4 8 0.5
do emit 2 emit 1 emit 2 end => 2 | 1 | 2
[<> < 1] => false
do if true union false emit 1 if (true, false) emit 2 end => 1
"""
BEFORE_EVALUATION = r"""
1 + => ends too soon
{owl => expected '}'
'owl => never closed
2. => ends too soon
<>[$x = 1] => unknown variable $x
1$a, $a => unknown variable $a
1$a<2><$a> => unknown variable $a
# => only inside
do do %x := 1 end emit %x end => unknown variable %x
do %x := 1 function f emit %x end => unknown variable %x
cuont(1) => did you mean count
{fish}.hypernim => did you mean hypernym
{fish}.sensenum => starts from sense, and not from synset
{fish}.src^hypernym^author => no argument author
{fish}.hypernym&synset => is a relation
{fish}.src&tree^hypernym => relation
\nothing => unknown relation
{fish}.hypernym{3,2} => repetitions
{fish}.hypernym{,0} => repetitions
<>@A@B => one tuple variable
<>$a$a => twice
{1} => words or senses
{fish} + 1 => needs numbers
merge 1 => synsets or senses
!aliases => not queried
function count emit 1 => built in
"""
DURING_EVALUATION = r"""
1$a$b => cannot be bound
[(1..2) < 3] => exactly one row
[<> < 3] => exactly one row
(1 union `a`) + 1 => a is none
1 div 0 => zero
1 mod 0 => zero
format(`%d`, 1.5) => bad format
format(`%.1d`, 1) => bad format
format(`%f`, 1) => bad format
"(" => bad regular expression
upper(1) => expected string
sortby(1, 2) => no column 2
tree_depth({owl}, \similar) => cycle
from (do emit 1$a emit 2 end) emit $a => not bound
"""
RULES = [VALUES, GENERATORS, RELATIONS, STEPS, OPERATORS, STATEMENTS, FUNCTIONS, MEASURES]


@pytest.mark.parametrize(
    ("options", "query", "expected"),
    [
        *(({}, *case) for table in (*RULES, OLD_FORMS) for case in cases(table)),
        *(({"raw": True}, *case) for case in cases(RAW)),
        *(({"dialect": "paper"}, *case) for case in cases(PAPER)),
        *(({"dialect": "guide"}, *case) for case in cases(GUIDE)),
    ],
)
def test_rule(options, query, expected):
    assert shown(Session(KB, **options), query) == expected


@pytest.mark.parametrize(("query", "message"), cases(BEFORE_EVALUATION + DURING_EVALUATION))
def test_error(query, message):
    with pytest.raises(HootError) as raised:
        Session(KB).run(query)
    assert message in raised.value.message
    assert (raised.value.line, raised.value.excerpt) == (1, query)


def test_an_error_has_a_caret_in_its_script():
    session = Session(KB)
    with pytest.raises(HootError) as raised:
        session.run_script("%x := 1\n# note\ndo\n  emit {owl}.word\nend\n%x := 2", "s.wq")
    assert str(raised.value).startswith("s.wq:4:14: ")
    assert str(raised.value).endswith("\n    emit {owl}.word\n               ^")
    assert shown(session, "%x") == "1"


def test_scripts_are_cut_by_line():
    script = "# 1\n1 -- 2\n\n`a\n-- b`\n1 + \\\n 2\ndo\n emit {do} union {end} union 4\nend\n5"
    results = Session(KB).run_script(script)
    assert [result.rows for result in results] == [[(1,)], [("a\n-- b",)], [(3,)], [(4,)], [(5,)]]


def test_keywords_are_not_reserved():
    session = small.session()
    session.run("update words += emit union from union not union do union format")
    session.run("update wordsenses += true:1:a")
    assert shown(session, "emit") == "emit"
    assert shown(session, "(from), (do), format, [not = not], true:1:a") == (
        "from do format true true:1:a"
    )


def test_output_formats():
    session = Session(KB)
    result = session.run("{bird}$s.words union 1")
    assert result.text("escaping") == "{ 'bird':1:n } words 'bird'\n1\n"
    result = session.run("(1..2)$n, owl")
    assert [result.text(f) for f in ("tsv", "raw")] == ["1\towl\n2\towl\n", "1owl2owl"]
    nothing = session.run("<>")
    assert [nothing.text(f) for f in ("plain", "tsv", "raw")] == ["(no result)\n", "\n", ""]


def test_rows_are_python_values():
    result = Session(KB).run("{bird}$s.weight@P")
    bird = Synset("s03", (Sense("bird", 1, "n"),))
    assert list(result) == result.rows == [(bird, Arc("weight"), 2.0)]
    assert result.bindings == [{"$s": bird, "@P": (Arc("weight"), 2.0)}]


def test_definitions_last_and_a_failed_query_leaves_none():
    session = Session(KB, input=io.StringIO("one\n"))
    for query in ("%x := 2", "function f emit %A * 2", "up = hypernym+", "$n = 5"):
        assert len(session.run(query)) == 0
    with pytest.raises(HootError):
        session.run("do %x := 3 function f emit 0 emit 1 div 0 end")
    assert shown(session, "f(%x), count({bird}.up), $n, read(), count(read())") == "4 2 5 one 0"


@pytest.mark.parametrize("opening", ["(", "[", "[(", "{", "1<", "count(", "do ", "[not ("])
def test_nesting_never_overflows_and_never_takes_long(opening):
    with pytest.raises(HootError, match="nested too deeply"):
        Session(KB).run(opening * 5000)
    with pytest.raises(HootError, match=r"ends too soon|unexpected"):
        Session(KB).run(opening * 40)


def test_long_chains():
    session = Session(KB)
    assert shown(session, "+".join(["1"] * 2000)) == "2000"
    assert shown(session, "size({hunter}" + ".similar" * 2000 + ")") == "2001"
    assert shown(session, "(" * 150 + "1" + ")" * 150) == "1"


@pytest.mark.parametrize(
    "query",
    [
        "{}._{9}",
        "{}, {}, {}, {}, {}",
        "1..99999999999999",
        "range(1, 99999999999999)",
        "prod(1..2, 100000)",
        "{hunter}.similar{99999999}",
        "while true emit 1",
        "do %x := 1 while true %x := %x union %x end",
        "do %x := 1 while true %x := %x, %x end",
        "do %x := `ab` while true %x := format(`%s%s`, %x, %x) end",
        "do function f emit f(%A) emit f(1) end",
    ],
)
def test_what_runs_away_stops_at_the_limit(query):
    with pytest.raises(HootError, match="--limit, now 10000") as raised:
        Session(KB, limit=10_000).run(query)
    assert raised.value.column


@pytest.mark.parametrize(
    "query", ["{wing}.words", "{wing}$a<$a.senses>", "{wing}.(senses.synset)?", "wing:1:n.word"]
)
def test_reading_a_relation_does_not_count_against_the_limit(query):
    assert shown(small.session(limit=3), query) == shown(Session(KB), query) != ""


def test_quantifiers_nest_deeply_and_then_are_refused():
    def nested(depth):
        return "count({wing}." + "(" * depth + "hypernym" + ")?" * depth + ")"

    assert shown(Session(KB), nested(100)) == shown(Session(KB), nested(1))
    with pytest.raises(HootError, match="nested too deeply"):
        Session(KB).run(nested(500))


def test_a_filter_shares_what_does_not_depend_on_the_row():
    assert shown(Session(KB, limit=3000), "count((1..2000)[# in 1001..3000])") == "1000"


@pytest.mark.parametrize("dialect", ["0.10", "paper"])
@pytest.mark.parametrize(
    "step", ["hypernym", "similar", "(similar.similar)", "(meronym|^hypernym)"]
)
@pytest.mark.parametrize("start", ["{}", "{owl}", "({owl} union 1)", "{owl}$x@E<@E union $x>"])
def test_a_closure_in_a_filter_agrees_with_its_routes(start, step, dialect):
    session = small.session(dialect)
    query = f"{start}[# in #.{step}+]"
    assert small.shown(session, query) == small.shown(session, f"{start}[# in #.{step}+<#>]")
