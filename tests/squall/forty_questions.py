"""Forty questions in a newcomer's English, each with the SPARQL that gives its answer.

A model wrote them, from the ontologies' names and before the grammar could read such English. They
measure the grammar, so they are never reworded to suit it.
"""

PREFIXES = """
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX ub: <http://swat.cse.lehigh.edu/onto/univ-bench.owl#>
PREFIX d: <http://www.Department0.University0.edu/>
PREFIX brick: <https://brickschema.org/schema/Brick#>
PREFIX soda: <https://brickschema.org/schema/1.0.2/building_example#>
PREFIX pizza: <http://www.co-ode.org/ontologies/pizza/pizza.owl#>
PREFIX menu: <http://example.org/menu#>
"""


def _most(pattern):
    """Ask for each ?x that has no fewer ?y than any other."""
    counted = f"SELECT ?x (COUNT(DISTINCT ?y) AS ?n) {{ {pattern} }} GROUP BY ?x"
    return f"SELECT ?x {{ {{ {counted} }} {{ SELECT (MAX(?n) AS ?n2) {{ {counted} }} }} FILTER (?n = ?n2) }}"  # noqa: E501


def _having(pattern, test):
    return f"SELECT ?x {{ {pattern} }} GROUP BY ?x HAVING (COUNT(DISTINCT ?y) {test})"


# The first department of LUBM's first university.
LUBM = {
    "How many graduate students are there?":
        "SELECT (COUNT(*) AS ?n) { ?x a ub:GraduateStudent }",
    "List all full professors.":
        "SELECT ?x { ?x a ub:FullProfessor }",
    "Which students take GraduateCourse0?":
        "SELECT ?x { ?x a ub:Student ; ub:takesCourse d:GraduateCourse0 }",
    "Who teaches Course10?":
        "SELECT ?x { ?x ub:teacherOf d:Course10 }",
    "Which courses does FullProfessor0 teach?":
        "SELECT ?x { d:FullProfessor0 ub:teacherOf ?x . ?x a ub:Course }",
    "Who is the advisor of GraduateStudent5?":
        "SELECT ?x { d:GraduateStudent5 ub:advisor ?x }",
    "Is FullProfessor7 a chair?":
        "ASK { d:FullProfessor7 a ub:Chair }",
    "Does Lecturer0 work for a department?":
        "ASK { d:Lecturer0 ub:worksFor [ a ub:Department ] }",
    "Which students take more than 3 courses?":
        _having("?x a ub:Student ; ub:takesCourse ?y . ?y a ub:Course", "> 3"),
    "Which professor teaches the most courses?":
        _most("?x a ub:Professor ; ub:teacherOf ?y . ?y a ub:Course"),
    "Give me the email addresses of all lecturers.":
        "SELECT ?e { ?x a ub:Lecturer ; ub:emailAddress ?e }",
    "Which undergraduate students have no advisor?":
        "SELECT ?x { ?x a ub:UndergraduateStudent FILTER NOT EXISTS { ?x ub:advisor [] } }",
    "Who is the head of Department0?":
        'SELECT ?x { ?x ub:headOf [ ub:name "Department0" ] }',
    "Which publications were written by AssistantProfessor0?":
        "SELECT ?x { ?x a ub:Publication ; ub:publicationAuthor d:AssistantProfessor0 }",
    "Which students take a course taught by their advisor?":
        "SELECT ?x { ?x a ub:Student ; ub:takesCourse ?c ; ub:advisor [ ub:teacherOf ?c ] }",
    "How many students does each full professor advise?":
        """SELECT ?p (COUNT(DISTINCT ?x) AS ?n)
        { ?p a ub:FullProfessor . ?x a ub:Student ; ub:advisor ?p } GROUP BY ?p""",
}  # fmt: skip

# Brick, with its model of Soda Hall.
BRICK = {
    "How many rooms are there?":
        "SELECT (COUNT(*) AS ?n) { ?x a brick:Room }",
    "Show me all AHUs.":
        "SELECT ?x { ?x a brick:AHU }",
    "Which VAVs does ahu_A1 feed?":
        "SELECT ?x { soda:ahu_A1 brick:feeds ?x . ?x a brick:VAV }",
    "What feeds vav_C180?":
        "SELECT ?x { ?x brick:feeds soda:vav_C180 }",
    "Which VAVs have a zone air temperature sensor?":
        "SELECT ?x { ?x a brick:VAV ; brick:hasPoint [ a brick:Zone_Air_Temperature_Sensor ] }",
    "Which rooms are part of floor_4?":
        "SELECT ?x { ?x a brick:Room ; brick:isPartOf soda:floor_4 }",
    "What are the points of ahu_A1?":
        "SELECT ?x { soda:ahu_A1 brick:hasPoint ?x }",
    "Which AHU feeds the most VAVs?":
        _most("?x a brick:AHU ; brick:feeds ?y . ?y a brick:VAV"),
    "Which VAVs are fed by ahu_A2?":
        "SELECT ?x { ?x a brick:VAV . soda:ahu_A2 brick:feeds ?x }",
    "Does every VAV have a point?":
        "ASK { FILTER NOT EXISTS { ?x a brick:VAV FILTER NOT EXISTS { ?x brick:hasPoint [] } } }",
    "Which floors have at least 30 rooms?":
        _having("?x a brick:Floor ; brick:hasPart ?y . ?y a brick:Room", ">= 30"),
    "Which temperature sensors are on the fourth floor?":
        """SELECT ?x { ?x a brick:Temperature_Sensor .
        [] brick:hasPoint ?x ; brick:feeds/brick:hasPart/brick:isPartOf soda:floor_4 }""",
}  # fmt: skip

# The pizza ontology has classes and no pizzas, so it is given a menu.
MENU = """
@prefix pizza: <http://www.co-ode.org/ontologies/pizza/pizza.owl#> .
@prefix menu: <http://example.org/menu#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
menu:p1 a pizza:Pizza ; rdfs:label "House Special" ; menu:price 12.5 ; menu:calories 1100 ;
    pizza:hasBase [ a pizza:DeepPanBase ] ;
    pizza:hasTopping [ a pizza:MozzarellaTopping ], [ a pizza:TomatoTopping ],
        [ a pizza:HamTopping ], [ a pizza:MushroomTopping ] .
menu:p2 a pizza:Pizza ; rdfs:label "Plain Jane" ; menu:price 7 ; menu:calories 700 ;
    pizza:hasBase [ a pizza:ThinAndCrispyBase ] ; pizza:hasCountryOfOrigin pizza:Italy ;
    pizza:hasTopping [ a pizza:MozzarellaTopping ], [ a pizza:TomatoTopping ] .
menu:p3 a pizza:Pizza ; rdfs:label "Harbour" ; menu:price 9.5 ; menu:calories 650 ;
    pizza:hasBase [ a pizza:ThinAndCrispyBase ] ; pizza:hasCountryOfOrigin pizza:France ;
    pizza:hasTopping [ a pizza:AnchoviesTopping ], [ a pizza:TomatoTopping ],
        [ a pizza:CaperTopping ] .
"""
PIZZA = {
    "List the countries.":
        "SELECT ?x { ?x a pizza:Country }",
    "Is Italy a country?":
        "ASK { pizza:Italy a pizza:Country }",
    "Which pizzas have a mozzarella topping?":
        "SELECT ?x { ?x a pizza:Pizza ; pizza:hasTopping [ a pizza:MozzarellaTopping ] }",
    "Which pizzas do not have a meat topping?":
        """SELECT ?x { ?x a pizza:Pizza
        FILTER NOT EXISTS { ?x pizza:hasTopping [ a pizza:MeatTopping ] } }""",
    "How many toppings does the House Special have?":
        "SELECT (COUNT(*) AS ?n) { menu:p1 pizza:hasTopping ?x }",
    "Which pizzas have more than two toppings?":
        _having("?x a pizza:Pizza ; pizza:hasTopping ?y", "> 2"),
    "Which pizza has the lowest price?":
        "SELECT ?x { ?x a pizza:Pizza ; menu:price ?p } ORDER BY ?p LIMIT 1",
    "Which pizzas have a price greater than 9?":
        "SELECT ?x { ?x a pizza:Pizza ; menu:price ?p FILTER (?p > 9) }",
    "Which pizzas are cheaper than the House Special?":
        "SELECT ?x { ?x a pizza:Pizza ; menu:price ?p . menu:p1 menu:price ?q FILTER (?p < ?q) }",
    "What is the country of origin of Plain Jane?":
        "SELECT ?x { menu:p2 pizza:hasCountryOfOrigin ?x }",
    "What is the average price of the pizzas?":
        "SELECT (AVG(?p) AS ?n) { ?x a pizza:Pizza ; menu:price ?p }",
    "What are the subclasses of CheeseTopping?":
        "SELECT ?x { ?x rdfs:subClassOf pizza:CheeseTopping }",
}  # fmt: skip
