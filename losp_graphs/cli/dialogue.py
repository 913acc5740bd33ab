"""The questions of `losp --ask`. They go to standard error, which leaves the result alone."""

import sys
from collections.abc import Callable
from typing import Any

from ..files.tsv import shown
from ..results.expansion import Expansion

REPLIES = {"y": "yes", "n": "no", "s": "skip", "q": "stop", "quit": "stop"}
CHOICES = "y = yes, n = no, s = skip, q = stop"


def _tell(text: str, end: str = "\n") -> None:
    print(text, end=end, file=sys.stderr, flush=True)


def _reply(node: Any) -> str:
    """Ask until the reply is yes, no, skip or stop. The end of the input is stop."""
    while True:
        _tell(f"Is {shown(node)} a member? ({CHOICES}) ", end="")
        line = sys.stdin.readline()
        if not (line.endswith("\n") and sys.stdin.isatty()):  # Nothing has ended the prompt's line.
            _tell("")
        word = line.strip().lower() if line else "stop"
        if (reply := REPLIES.get(word, word)) in REPLIES.values():
            return reply
        _tell("Please type yes, no, skip or stop, or the letter for one of them.")


def ask(expand: Callable[..., Expansion]) -> Expansion:
    """Return ``expand(answers=...)`` for the answers that the user gives."""
    answers: dict[Any, bool] = {}
    skipped: set[Any] = set()
    expansion = expand(answers=answers)
    while True:
        size = len(expansion.nodes)
        _tell(f"The community now has {size:,} node{'s' * (size != 1)}.")
        open_questions = [node for node in expansion._questions if node not in skipped]
        if not open_questions:
            _tell("There is nothing more to ask.")
            return expansion
        node = open_questions[0]
        for path in expansion.explain(node)[:1]:
            _tell(f"The strongest path from a seed is {' - '.join(map(shown, path))}.")
        if (reply := _reply(node)) == "stop":
            return expansion
        if reply == "skip":
            skipped.add(node)
        else:
            answers[node] = reply == "yes"
            expansion = expand(answers=answers)
