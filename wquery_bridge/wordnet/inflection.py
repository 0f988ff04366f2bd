"""The regular endings of English, as Princeton's morphy(7) lists them."""

from collections.abc import Iterator

_ENDINGS = {
    "n": "s: ses:s ves:f xes:x zes:z ches:ch shes:sh men:man ies:y",
    "v": "s: ies:y es:e es: ed:e ed: ing:e ing:",
    "a": "er: est: er:e est:e",
}
_RULES = [(pos, *rule.split(":")) for pos, rules in _ENDINGS.items() for rule in rules.split()]


def possible_lemmas(form: str) -> Iterator[tuple[str, str]]:
    """Yield each word that a form could be an inflection of, with its part of speech.

    >>> [word for word, pos in possible_lemmas("churches") if pos == "n"]
    ['churche', 'church']
    """
    for pos, ending, base in _RULES:
        if form.endswith(ending) and form != ending:
            yield form.removesuffix(ending) + base, pos
