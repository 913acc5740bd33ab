"""What the command says on standard error."""

import re
import sys

# How a message's advice reads on a command line.
AS_FLAGS = {
    "skip_missing=True": "--skip-missing",
    "skip_incomplete=True": "--skip-incomplete",
    r"with LazyGraph.from_sql\(path, table\)": "with --edge-table NAME",
    r"\bformat='(\w+)'": r"--format \1",
    "source= and target=(, in read_graph, prepare or from_sql)?": "--source and --target",
    r"\b(source|target)=(?=')": r"--\1 ",
    "give size=": "give --size ",
    "a rough expected_size": "a rough --expected-size",
    "beta=": "--beta ",
    "with refine=True; leave it out, or give refine=False": "without --no-refine",
    r"\bweight=None": "--unweighted",
    r"\bweight=(?=['0-9])": "--weight ",
    r"\bweight=,": "--weight,",
    r"layer_weights=\{'(\w+)': 1\}": r"--layer-weight \1=1",
    "a frame whose index has the nodes, or a mapping from nodes to vectors": (
        "a table whose first column has the nodes"
    ),
    r"give kinds=\['(.*)', '(.*)'\]": r"give --kinds '\1,\2'",
    "max_reads=": "--max-reads ",
    "max_reads": "--max-reads",
    "header=True or header=False": "--header or --no-header",
}


def say(kind: str, message: object) -> None:
    """Print an error, a warning or a note on one line, with flags in place of arguments."""
    text = " ".join(str(message).splitlines())
    for argument, flag in AS_FLAGS.items():
        text = re.sub(argument, flag, text)
    print(f"losp: {kind}: {text}", file=sys.stderr)
