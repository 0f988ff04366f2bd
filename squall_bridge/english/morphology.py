"""The words in a name, and the endings of English nouns and verbs."""

import re
from collections.abc import Iterator

_PLURALS = """people:person children:child men:man women:woman feet:foot teeth:tooth mice:mouse
geese:goose criteria:criterion phenomena:phenomenon indices:index vertices:vertex matrices:matrix"""
_ENDINGS = "s: es: ies:y ves:f ves:fe men:man ses:sis i:us a:um ae:a"
# Each verb with its past tense and its participle, if that differs.
_IRREGULAR = """bear:bore:born begin:began:begun break:broke:broken bring:brought build:built
buy:bought catch:caught choose:chose:chosen come:came:come draw:drew:drawn
drink:drank:drunk drive:drove:driven eat:ate:eaten feed:fed fight:fought find:found fly:flew:flown
get:got give:gave:given go:went:gone
grow:grew:grown hold:held keep:kept know:knew:known lead:led leave:left lend:lent lose:lost
make:made meet:met pay:paid read:read run:ran:run say:said see:saw:seen sell:sold send:sent
show:showed:shown sing:sang:sung speak:spoke:spoken spend:spent take:took:taken teach:taught
tell:told wear:wore:worn win:won write:wrote:written"""

_SINGULAR = dict(pair.split(":") for pair in _PLURALS.split())
_VERBS = [verb.split(":") for verb in _IRREGULAR.split()]
_INFINITIVE = {form: forms[0] for forms in _VERBS for form in forms}
_PARTICIPLES = {forms[-1] for forms in _VERBS}
_BOUNDARY = re.compile(r"[\W_]+|(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")


def words_of(name: str) -> list[str]:
    """Cut a name or a label into words, in lower case.

    >>> words_of("isPartOf"), words_of("HVAC_Zone"), words_of("hasQUDTReference")
    (['is', 'part', 'of'], ['hvac', 'zone'], ['has', 'qudt', 'reference'])
    """
    return [word.casefold() for word in _BOUNDARY.split(name) if word]


def letters_of(name: str) -> str:
    """Leave of a name what counts when it is matched: its letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", name).casefold()


def singulars(noun: str) -> Iterator[str]:
    """Yield what a noun could be the plural of.

    >>> list(singulars("countries"))
    ['countrie', 'countri', 'country']
    """
    for plural, singular in _SINGULAR.items():
        if noun.endswith(plural):
            yield noun.removesuffix(plural) + singular
    for ending, _, base in (pair.partition(":") for pair in _ENDINGS.split()):
        if noun.endswith(ending) and len(noun) > len(ending) + 1:
            yield noun.removesuffix(ending) + base


def verb_stem(verb: str) -> str:
    """Return what all the forms of a verb have in common.

    >>> {verb_stem(form) for form in ("write", "writes", "wrote", "written", "writing")}
    {'writ'}
    """
    verb = re.sub(r"(?<=..)ie[sd]$", "y", verb)
    verb = verb if verb in _INFINITIVE else re.sub(r"(?<=..)(?:(?<!s)s|(?<!e)ed|ing)$", "", verb)
    return re.sub(r"(.)\1$", r"\1", _INFINITIVE.get(verb, verb).removesuffix("e"))


def is_participle(verb: str) -> bool:
    return verb in _PARTICIPLES or verb.endswith("ed")


def verbs_of_agent(noun: str) -> list[str]:
    """Return the stems of the verbs that a noun such as `teacher` could be the doer of."""
    return [verb_stem(noun[:-2]), noun[:-2], noun] if re.search("...[eo]r$", noun) else []
