"""The questions of `losp --ask`. They go to standard error, which leaves the result alone."""

import sys
from collections.abc import Callable, Mapping
from typing import Any

from ..checks import plural
from ..files.tsv import shown
from ..results.expansion import Expansion

REPLIES = {"y": "yes", "n": "no", "s": "skip", "u": "undo", "q": "stop", "quit": "stop"}
CHOICES = "y = yes, n = no, s = skip, u = undo, q = stop"


def _tell(text: str, end: str = "\n") -> None:
    print(text, end=end, file=sys.stderr, flush=True)


def _reply(node: Any) -> str:
    """Ask until the reply is yes, no, skip, undo or stop. The end of the input is stop."""
    while True:
        _tell(f"Is {shown(node)} a member? ({CHOICES}) ", end="")
        line = sys.stdin.readline()
        if not (line.endswith("\n") and sys.stdin.isatty()):  # Nothing has ended the prompt's line.
            _tell("")
        word = line.strip().lower() if line else "stop"
        reply = REPLIES.get(word, word)
        if reply in REPLIES.values():
            return reply
        _tell("Please type yes, no, skip, undo or stop, or the letter for one of them.")


def ask(
    expand: Callable[..., Expansion],
    earlier: Mapping[Any, bool],
    keep: Callable[[dict[Any, bool]], None] | None,
) -> Expansion:
    """Return ``expand(answers=...)`` for the `earlier` answers, and those that the user gives.

    `keep` is called with all the answers whenever they change.
    """
    replies: dict[Any, bool | None] = dict(earlier)  # In order, with None for a skipped node.
    answers, expansion = dict(earlier), expand(answers=earlier)
    while True:
        size = len(expansion.nodes)
        _tell(f"The community now has {size:,} {plural('node', size)}.")
        node = next((x for x in expansion._questions if x not in replies), None)
        if node is None:
            _tell("There is nothing more to ask.")
            return expansion
        paths = expansion.explain(node)
        if paths:
            _tell(f"The strongest path from a seed is {' - '.join(map(shown, paths[0]))}.")
        reply = _reply(node)
        if reply == "stop":
            return expansion
        if reply != "undo":
            replies[node] = None if reply == "skip" else reply == "yes"
        elif replies:
            _tell(f"Your reply about {shown(replies.popitem()[0])} is taken back.")
        else:
            _tell("There is nothing to undo.")
        given = {x: answer for x, answer in replies.items() if answer is not None}
        if given != answers:
            answers = given
            if keep:
                keep(answers)
            expansion = expand(answers=answers)
