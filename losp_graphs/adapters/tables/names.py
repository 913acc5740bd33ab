"""What the names of a table's columns say about them."""

import re
from functools import lru_cache
from itertools import compress, count
from typing import Any

from ...checks import quoted_list, suggestion
from ..labels import is_integer

# Plain names, the likeliest first.
_END, _TARGET = "(node|vertex)?(id|name|label)?", "target|dst|dest|destination|tgt|trg"
END_NAMES = [
    ("source", "target"),
    (f"(source|src){_END}", f"({_TARGET}){_END}"),
    (f"(source|src|from|origin|sender){_END}", f"({_TARGET}|to|receiver|recipient){_END}"),
    ("subject(id)?", "object(id)?"),
    ("head", "tail"),
    ("bait", "prey"),
    (".*startid.*", ".*endid.*"),  # As in Neo4j's :START_ID(Person).
    (f"(start|source|from|origin){_END}", f"(end|target|to|destination){_END}"),
]
_SCORES = "score|value|strength|confidence|count|w"
WEIGHT_NAMES = ["weight", "(edge)?weights?", "combinedscore", _SCORES, "(edge)?weight.*"]
RELATION_NAMES = re.compile("predicate|verb|edgetype|(relation|relationship|interaction)(type)?")
NODE_NAMES = re.compile(
    "(node|vertex|neighbou?r|parent|child|user|person|friend|follower|followee|author|paper|citing"
    "|cited|item|tag|hashtag|gene|protein|tf|regulator|bait|prey|drug|target|disease)(id|name)?"
)
# Between spaces, the words for one kind of thing. Different kinds cannot share a node.
_KINDS = (
    "user|customer|client|person|member|viewer|patient|student author actor account device card "
    "ip(address)? phone address email session order|transaction merchant|shop|store|business "
    "item|product|movie|film|book|song|track|video paper|article|document|doc|post|page "
    "gene|protein drug|compound disease pathway tag|keyword|word|term group|team|club|project "
    "course event venue|place|location"
)
# Weights, relations, serial numbers, times and notes.
OTHER_NAMES = re.compile(
    "|".join([*WEIGHT_NAMES, RELATION_NAMES.pattern])
    + "|(row|edge|link|interaction)?(id|index|idx|no|nr|num|number)|unnamed0"
    + "|t|ts|step|year|.*(time|stamp|date|type|kind|category|note|comment|description|evidence)s?"
)
# What tells the names of two ends apart; and of a third column, which would make them a series.
_OPPOSITES = [
    ("source|src|from|orig(in)?|sender|start", "target|dst|dest(ination)?|to|receiver|end", "(?!)"),
    (r"(?<!\d)1(?!\d)", r"(?<!\d)2(?!\d)", r"(?<!\d)[03](?!\d)"),
    ("^a_|a$", "^b_|b$", "^c_|c$"),
    ("^u_|u$", "^v_|v$", "(?!)"),
    ("^x_|_x$", "^y_|_y$", "^z_|_z$"),
]
# Points of evidence that two columns are the ends. "start" and "end" are as often times.
_EXACT, KNOWN_NAMES, PAIRED_NAMES = {("source", "target"): 14, ("start", "end"): 1}, 10, 4
HEADER_COLUMNS, MAX_PAIRS = 1000, 25  # A header shows within so many.
Pair = tuple[int, int]


def plain_name(name: str) -> str:
    """Return `name` in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]", "", name).casefold()


@lru_cache(4)  # A header is asked many questions, and may be very wide.
def _plain_names(names: tuple[str, ...]) -> list[str]:
    return list(map(plain_name, names))


def matching(names: list[str], pattern: str) -> list[int]:
    """Return the positions of the `names` whose plain form fits `pattern`."""
    matches = map(re.compile(pattern).fullmatch, _plain_names(tuple(names)))
    return list(compress(count(), matches))


def node_likeness(name: str) -> int:
    """Return the points of evidence that a column of this `name` holds nodes, or does not."""
    plain = plain_name(name)
    return -5 if OTHER_NAMES.fullmatch(plain) else int(bool(NODE_NAMES.fullmatch(plain)))


def name_different_kinds(first: str, second: str) -> bool:
    """Return whether two columns are named for different kinds of thing, as user and item are."""
    # Neo4j gives each kind its own space of ids, as in :START_ID(Person).
    spaces = [re.findall(r"(?i):(?:start|end)_id\((.+)\)", name) for name in (first, second)]
    patterns = [f"({kind})s?(id|no|nr|num|number|key|idx|index)?" for kind in _KINDS.split()]
    kinds = [[x for x in patterns if re.fullmatch(x, plain_name(name))] for name in (first, second)]
    return any(all(pair) and pair[0] != pair[1] for pair in (spaces, kinds))


def weight_columns(names: list[str]) -> list[int]:
    """Return the positions of the names that are likeliest to mean a weight."""
    if "weight" in names:
        return [names.index("weight")]
    return next(filter(None, (matching(names, pattern) for pattern in WEIGHT_NAMES)), [])


def named_ends(names: list[str]) -> Pair | None:
    """Find a pair such as "source" and "target"."""
    for source, target in END_NAMES:
        first, second = matching(names, source), matching(names, target)
        if first and second:
            return first[0], second[0]
    return None


def name_pairs(names: list[str]) -> dict[Pair, int]:
    """Score that pair, and any such as "gene1" and "gene2", or "from_bank" and "to_bank"."""
    words = [re.sub(r"[\W_]+", "_", x[-60:]).strip("_").casefold() for x in names[:HEADER_COLUMNS]]
    found = []
    for marks in _OPPOSITES:
        first, second, third = (
            {
                (word[: mark.start()], word[mark.end() :]): at
                for at, word in reversed(list(enumerate(words)))
                for mark in re.finditer(pattern, word)
                if len(word) > len(mark[0].strip("_")) + 1
            }
            for pattern in marks
        )
        found += [(first[rest], second[rest]) for rest in first.keys() & second.keys() - {*third}]
    known = named_ends(names)
    return {
        (a, b): _EXACT.get((plain_name(names[a]), plain_name(names[b])))
        or (KNOWN_NAMES if (a, b) == known else PAIRED_NAMES)
        for a, b in [*filter(None, [known]), *sorted(found)[:MAX_PAIRS]]
    }


def find_column(role: str, given: Any, names: list[str] | None, width: int) -> int:
    """Return the position of the column that was `given`, by name or by position."""
    if is_integer(given):
        if not 0 <= given < width:
            raise ValueError(f"there is no column {given} for {role}; they are 0 to {width - 1}")
        return int(given)
    if not isinstance(given, str):
        raise TypeError(f"{role} must be a column's name or position, not {given!r}")
    if not names:
        raise ValueError(f"there is no column {given!r} for {role}; there is no header")
    if given in names:
        return names.index(given)
    alike = matching(names, plain_name(given))
    if alike:
        return alike[0]
    known = quoted_list(names, 12) + suggestion(given, names)
    raise ValueError(f"there is no column {given!r} for {role}; the columns are {known}")
