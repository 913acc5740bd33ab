"""What the well-known names of columns say about them."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations, compress, count, product
from typing import Any

from ...checks import quoted_list, suggestion
from ..labels import is_integer

# Patterns for plain names, the likeliest first.
_END, _TARGET = "(node|vertex)?(id|name|label)?", "target|dst|dest|destination|tgt|trg"
_PARTNERS = (
    "subject/object head/tail bait/prey payer/payee buyer/seller lender/borrower caller/callee "
    "follower/followee parent/child citing/cited who/whom left/right "
    "user/friend author/coauthor node/neighbor node/neighbour"
)
_NUMBERED = "(node|vertex|gene|protein|user|id|idsinteractor)"
END_NAMES = [
    ("source", "target"),
    (f"(source|src){_END}", f"({_TARGET}){_END}"),
    (f"(source|src|from|origin|sender){_END}", f"({_TARGET}|to|receiver|recipient){_END}"),
    *(
        (f"{first}(id)?", f"{second}(id)?")
        for first, second in re.findall(r"(\w+)/(\w+)", _PARTNERS)
    ),
    (f"{_NUMBERED}[1a](id)?", f"{_NUMBERED}[2b](id)?"),
    (".*startid.*", ".*endid.*"),  # As in Neo4j's :START_ID(Person).
    (f"(start|source|from|origin){_END}", f"(end|target|to|destination){_END}"),
]
LETTERS = [("u", "v"), ("i", "j"), ("a", "b"), ("s", "t"), ("s", "o"), ("x", "y")]
_SCORES = "score|value|strength|similarity|confidence|count|w"
WEIGHT_NAMES = ["weight", "(edge)?weights?", "combinedscore", _SCORES, "(edge)?weight.*"]
# Between spaces, the words for one kind of thing. Different kinds cannot share a node.
_KINDS = (
    "user|customer|client|person|member|viewer|patient|student author actor account device card "
    "ip(address)? phone address email session order|transaction merchant|shop|store|business "
    "item|product|movie|film|book|song|track|video paper|article|document|doc|post|page "
    "gene|protein drug|compound disease pathway tag|keyword|word|term group|team|club|project "
    "course event venue|place|location"
)
# Words for a node's part in an edge, which say nothing of its kind.
_ROLES = "node|vertex|neighbou?r|friend|parent|child|manager|follower|followee|target|tf|regulator"
NODE_NAMES = (
    f"({_ROLES}|{'|'.join(_KINDS.split())}|seed|cell|barcode|sample|hashtag)s?(id|name|label)?"
    "|.*symbols?|.*gene(id|name)s?"
)
ID_NAMES = "(id|name|key|index|identifier)s?"
VERTEX_NAMES = f"(node|vertex)s?({ID_NAMES})?"
LABEL_NAMES = (
    "(label|type|class|cluster|group|set|category|annotation|community|module|leiden|louvain)s?"
)
# The rest are matched against the last word of a name. Such a column measures, and holds no nodes.
MEASURE_WORDS = (
    f"({_SCORES}|weight|amount|price|total|quantity|qty|rating|distance|length|duration|frequency"
    "|degree|rank|size|age|time|timestamp|ts|date|datetime|day|year|step)s?"
)
# Such a column says something about an edge, so it holds nodes only if no other can.
REMARK_WORDS = (
    "(type|kind|category|class|relation|relationship|interaction|predicate|role|mode|effect|sign"
    "|direction|method|status|note|comment|description|evidence|reference|pmid|url|hash|currency)s?"
)
SERIAL_NAMES = "(row|edge|link|interaction)?(id|index|idx|no|nr|num|number)"
# What tells the names of two ends apart; and of a third column, which would make them a series.
_OPPOSITES = [
    ("source|src|from|orig(in)?|sender|start", "target|dst|dest(ination)?|to|receiver|end", "(?!)"),
    (r"(?<!\d)1(?!\d)", r"(?<!\d)2(?!\d)", r"(?<!\d)[03](?!\d)"),
    ("^a_|a$", "^b_|b$", "^c_|c$"),
    ("^u_|u$", "^v_|v$", "(?!)"),
    ("^x_|_x$", "^y_|_y$", "^z_|_z$"),
]
HEADER_COLUMNS, MAX_PAIRS = 1000, 25  # A header shows within so many.
Pair = tuple[int, int]


def plain_name(name: str) -> str:
    """Return `name` in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]", "", name).casefold()


def plain_names(keys: Iterable[Any]) -> set[str]:
    """Return the plain forms of those of a caller's `keys` for columns that are names."""
    return {plain_name(key) for key in keys if isinstance(key, str) and key != "auto"}


@lru_cache(4)  # A header is asked many questions, and may be very wide.
def _plain_header(names: tuple[str, ...]) -> list[str]:
    return list(map(plain_name, names))


def matching(names: list[str], pattern: str) -> list[int]:
    """Return the positions of the `names` whose plain form fits `pattern`."""
    matches = map(re.compile(pattern).fullmatch, _plain_header(tuple(names)))
    return list(compress(count(), matches))


def ending_in(names: list[str], pattern: str) -> list[int]:
    """Return the positions of the `names` whose last word fits `pattern`, as in txAmount2 (kg)."""
    words = (re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", x[:80].partition("(")[0]) for x in names)
    return matching(["".join(own[-1:]) for own in words], pattern)


def are_automatic(names: list[str]) -> bool:
    """Return whether the `names` only number the columns, as those of pandas, polars and R do."""
    return all(re.fullmatch(r"(V|X|column_?|level_)?\d{1,3}", name) for name in names)


def well_known(names: list[str]) -> set[int]:
    """Return the positions of the `names` that columns often have."""
    whole = matching(names, "|".join([NODE_NAMES, ID_NAMES, SERIAL_NAMES, *WEIGHT_NAMES]))
    return {*whole, *ending_in(names, "|".join([MEASURE_WORDS, REMARK_WORDS, LABEL_NAMES, "id"]))}


def name_different_kinds(first: str, second: str) -> bool:
    """Return whether two columns are named for different kinds of thing, as user and item are."""
    # Neo4j gives each kind its own space of ids, as in :START_ID(Person).
    spaces = [re.findall(r"(?i):(?:start|end)_id\((.+)\)", name) for name in (first, second)]
    patterns = [f"({kind})s?(id|no|nr|num|number|key|idx|index)?" for kind in _KINDS.split()]
    kinds = [[x for x in patterns if re.fullmatch(x, plain_name(name))] for name in (first, second)]
    return any(all(pair) and pair[0] != pair[1] for pair in (spaces, kinds))


def name_separate_ids(names: list[str]) -> bool:
    """Return whether two columns are each named as the id of something, and not of partners."""
    are_partners = named_ends(names) or name_pairs(names) or matching(names, f".*({_ROLES})id")
    things = {plain_name(name).removesuffix("id") for name in names}
    is_one_kind = any(all(re.search(kind, x) for x in things) for kind in _KINDS.split())
    return len(matching(names, ".+id")) == len(things) == 2 and not (are_partners or is_one_kind)


def weight_columns(names: list[str]) -> list[int]:
    """Return the positions of the names that are likeliest to mean a weight."""
    if "weight" in names:
        return [names.index("weight")]
    return next(filter(None, (matching(names, pattern) for pattern in WEIGHT_NAMES)), [])


def named_ends(names: list[str]) -> Pair | None:
    """Find a well-known pair, such as "source" and "target"."""
    for source, target in END_NAMES:
        pairs = list(product(matching(names, source)[:MAX_PAIRS], matching(names, target)))
        if pairs:  # With source_name and target_id there too, source_id goes with the latter.
            return next((pair for pair in name_pairs(names) if pair in pairs), pairs[0])
    return None


def name_pairs(names: list[str]) -> list[Pair]:
    """Find the pairs such as "gene1" and "gene2", "from_bank" and "to_bank", or u and v."""
    words = [re.sub(r"[\W_]+", "_", x[-60:]).strip("_").casefold() for x in names[:HEADER_COLUMNS]]
    found = set()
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
        found |= {(first[rest], second[rest]) for rest in first.keys() & second.keys() - {*third}}
    for (a, first_word), (b, second_word) in combinations(enumerate(words[:MAX_PAIRS]), 2):
        # A name may come twice, to which pandas adds a number.
        is_twice = first_word and second_word in (first_word, f"{first_word}_1")
        if is_twice or (names[a].lower(), names[b].lower()) in LETTERS:
            found.add((a, b))
    return sorted(found)[:MAX_PAIRS]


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
    known = quoted_list(list(filter(None, names)), 12) + suggestion(given, names)
    raise ValueError(f"there is no column {given!r} for {role}; the columns are {known}")
