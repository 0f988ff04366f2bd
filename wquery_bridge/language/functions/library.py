"""The measures, written in WQuery, and finding a function by its name."""

from wquery_bridge.language.functions import dataset_functions, scalar_functions, tree_functions
from wquery_bridge.language.functions.function import Function
from wquery_bridge.language.runtime import Dialect

_UP, _DOWN = r"distinct(\hypernym)", r"distinct(\^hypernym)"
_ROOTS = ".hypernym*[empty(#.hypernym)]"
SUBSUMERS = "lcs_by_depth", "lcs_by_ic"
_L, _M = (f"{name}($a, $b)" for name in SUBSUMERS)
_DISTANCES = f"lcs_dist($a, {_L}) + lcs_dist($b, {_L})"
_NO_CONTENT = "[ic($a) = 0 or ic($b) = 0]"


def _frequency(synsets: str) -> str:
    return rf"frequency({synsets}, {_DOWN}, distinct(\count))"


def _best_subsumers(score: str) -> str:
    scored = f"distinct(lcs($a, $b, {_UP}))$s<$s, {score}>"
    return f"from %A$a$b emit distinct(maxby({scored}, 2)$s$_<$s>)"


MEASURES = {
    "min_size": "emit distinct(min(size(%A)))",
    "max_size": "emit distinct(max(size(%A)))",
    "lcs_by_depth": _best_subsumers(f"max_size($s{_ROOTS})"),
    "lcs_by_ic": _best_subsumers("ic($s)"),
    "root_dist": f"from %A$s emit min_size($s{_ROOTS})",
    "lcs_dist": "from %A$s$t emit min_size($s.hypernym*.$t) - 1",
    "min_path_length": f"from %A$a$b emit {_DISTANCES} + 1",
    "path_measure": "emit 1 / min_path_length(%A)",
    "hierarchy_depth": f"""
        from %A$a$b from {_L}{_ROOTS}$r
            if [$r.pos = `v`] emit tree_depth($r, {_DOWN}) + 1 else emit tree_depth($r, {_DOWN})
    """,
    "lch_measure": """
        from %A$a$b
            emit distinct(max(-log(min_path_length($a, $b) / (2 * hierarchy_depth($a, $b)))))
    """,
    "wup_measure": f"from %A$a$b emit 2 * root_dist({_L}) / ({_DISTANCES} + 2 * root_dist({_L}))",
    "ic": f"""
        from %A$s from $s{_ROOTS}$r from ({_frequency("$s")}, {_frequency("$r")})$own$all
            if [$own > 0 and $all > 0] emit -log($own / $all) else emit 0.0
    """,
    "res_measure": f"from %A$a$b emit ic({_M})",
    "jcn_measure": f"""
        from %A$a$b
            if {_NO_CONTENT} emit 0.0
            else from (ic($a) + ic($b) - 2 * ic({_M}))$distance
                if [$distance != 0] emit 1 / $distance
                else from distinct(max({_frequency(_M + _ROOTS)}))$all
                    if [$all > 0.01] emit 1 / -log(($all - 0.01) / $all) else emit 0
    """,
    "lin_measure": f"""
        from %A$a$b if {_NO_CONTENT} emit 0 else emit 2 * ic({_M}) / (ic($a) + ic($b))
    """,
}


_FUNCTIONS = dataset_functions.FUNCTIONS | scalar_functions.FUNCTIONS | tree_functions.FUNCTIONS
_PRIVATE = {"frequency": tree_functions.FREQUENCY}


def built_in(name: str, dialect: Dialect, is_library: bool) -> Function | None:
    more = _PRIVATE if is_library else scalar_functions.GUIDE if dialect == "guide" else {}
    return more.get(name) or _FUNCTIONS.get(name)


def is_built_in(name: str) -> bool:
    return name in _FUNCTIONS


def names() -> list[str]:
    return [*_FUNCTIONS, *MEASURES]
