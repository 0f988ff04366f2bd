"""Random programs, over three knowledge bases that have what makes a path differ from a set."""

import hoot
from tests.wquery import small
from wquery_bridge import Session

# Repeated links, a relation from words, a wider `similar`, and a sense with two numbers.
EDITS = """do
    update {owl} hypernym += {bird} update {hunter} hypernym += {owl}
    update `tag` arguments += (`src`, `string`, 0) union (`dst`, `synset`, 1)
    update owl tag += {bird} union {owl} union {bird} update `n` tag += {thing}
    update `near` arguments += (`src`, `synset`, 0) union (`dst`, `synset`, 1) union (`by`, `integer`, 2)
    update {owl} near += ({bird}, 2) union ({bird}, 3) union ({crane}, 1)
    update owl:1:n sensenum += 7 update {wing} id -= `s10`
    update aliases += (`meronym`, `src`, `dst`, `kin`) union (`similar`, `dst`, `src`, `kin`)
end"""  # noqa: E501
PEOPLE = """
@prefix : <http://example.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:boss a owl:TransitiveProperty ; rdfs:domain :person ; rdfs:subPropertyOf :knows .
:pupil rdfs:subClassOf :person . :town owl:disjointWith :person . :mayor rdfs:domain :town .
:ann a :person ; :knows :bob, :cy ; :age 30 ; :name "Ann", "Ann"@en ; :home :ely ; :any :bob, 1 .
:bob a :pupil ; :knows :ann ; :boss :cy ; :age 30.0 ; :name "Bob"@en ; :home :ely ; :any "Ann" .
:cy :boss :di ; :age "030"^^xsd:int, 2.5e0 ; :name "Cy" ; :any true, 1.0 ; owl:sameAs :cyril .
:di a :pupil ; :knows :di ; :name "Ann" . :ely a :town ; :mayor :di ; :name "Ely" .
"""  # noqa: E501


def edited():
    kb = small.load()
    Session(kb).run(EDITS)
    return kb


# For each type of node: its generators, and its steps with the type that each reaches.
WORDNET = {
    "S": (
        '{} {} {} {owl} {crane} {fish} {crane:1} {bird:1:n} {`owl`} {owl:1:n} !synsets {"^b"}',
        "hypernym>S hypernym>S ^hypernym>S similar>S ^similar>S meronym>S senses>E words>W id>W "
        "desc>W count>N weight>N wild>B ^synset>E ^synsets>W pos>W",
    ),
    "E": (
        ":: crane:1 owl:1:n fish:1:n !wordsenses",
        "synset>S ^senses>S word>W pos>W sensenum>N literal>W src^literal^num>N",
    ),
    "W": ("'' owl crane 'fish' `n` `owl` \"^c\" `s04`", "senses>E synsets>S ^words>S id_synset>S"),
    "N": ("1 2 2.0 4 0.5", "^count>S ^weight>S ^sensenum>E senses>E"),
    "B": ("true false", "^wild>S"),
}
MORE = {"S": " near>S ^near>S kin>S ^kin>S src^near^by>N ^tag>W", "W": " tag>S"}
OBJECTS = {
    "S": (
        "!person !pupil !town",
        "knows>S knows>S ^knows>S boss>S ^boss>S home>S ^home>S mayor>S age>N name>W any>S ^any>S",
    ),
    "W": ("`Ann` `Bob` `Cy` `Eve`", "^name>S ^any>S"),
    "N": ("30 30.0 1 2.5 true", "^age>S ^any>S"),
}
UPDATES = [
    "update {owl} hypernym += {thing}",
    "update {bird} hypernym -= {animal}",
    "update synsets += {fish:1:n} update {fish} hypernym += {animal} update {fish} count += 2",
    "update synsets -= {hunter}",
    "merge {bird} union {wing}",
    "update {owl} desc := `new`",
]
WORLDS = {
    "small": (small.load, WORDNET, UPDATES),
    "edited": (edited, {k: (g, s + MORE.get(k, "")) for k, (g, s) in WORDNET.items()}, UPDATES),
    "people": (
        lambda: hoot.loads(PEOPLE),
        OBJECTS,
        ["update !pupil knows += !town", "update !pupil age += 1.0", "update !town name := `Bob`"],
    ),
}


class Writer:
    def __init__(self, chance, world):
        self.chance = chance
        _, self.types, self.updates = WORLDS[world]

    def program(self, updates=True):
        path = self.path({}, 2)[0]
        pick = self.chance.choice
        text = pick(["{}", "{}", "{}", "count({})", "last({})", "size({})"]).format(path)
        if updates and self.chance.random() < 0.2:
            return f"do {pick(self.updates)} emit {text} end"
        return text

    def relation(self, kind, depth=2):
        pick, form = self.chance.choice, self.chance.randrange(10) if depth else 0
        steps = [step.split(">") for step in self.types[kind][1].split()]
        name, reached = pick(steps)
        if form == 6:
            return f"{name}|{pick([n for n, k in steps if k == reached])}", reached
        if form == 7:
            second, reached = self.relation(reached, depth - 1)
            return f"({name}.{second})", reached
        for _ in range(9) if form > 7 else ():
            inner, end = self.relation(kind, depth - 1)
            if end == kind:
                return f"({inner}){pick(['+', '+', '*', '*', '?', '{2}', '{2,}', '{1,2}'])}", kind
        return name, reached

    def path(self, names, depth):
        pick, names = self.chance.choice, dict(names)
        if names and self.chance.random() < 0.8:
            text = pick(list(names))
            kind = names[text]
        else:
            kind = pick(["S", "S", "S", *self.types])
            text = pick(self.types[kind][0].split())
        for _ in range(self.chance.randrange(depth + 3)):
            form = self.chance.randrange(10)
            if form < 5:
                step, kind = self.relation(kind)
                text += f" .{step} "
            elif form < 7 and not text.endswith(("$a", "$b")):
                names[name := pick(["$a", "$b"])] = kind
                text += name
            elif depth:
                text += f"[{self.condition({**names, '#': kind}, depth - 1)}]"
        return text, kind

    def condition(self, names, depth):
        pick, form = self.chance.choice, self.chance.randrange(10)
        if form < 2:
            both = self.condition(names, 0), self.condition(names, depth)
            return pick([" and ", " and ", " or "]).join(both)
        path, kind = self.path(names, depth)
        if form < 4:
            tests = [
                "empty({})",
                "not empty({})",
                "count({}) > 0",
                "0 = count({})",
                "count({}) > 1",
            ]
            return pick(tests).format(path)
        alike = [name for name in names if names[name] == kind]
        other = pick([*alike, *alike, pick(self.types[kind][0].split())])
        sides = [other, f"({path})"][:: pick([1, 1, -1])]
        return f" {pick(['in', 'in', 'in', '=', '=', '!=', '==', '<<<', 'pin'])} ".join(sides)
