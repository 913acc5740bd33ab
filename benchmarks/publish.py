"""Copy the tables and plots that the benchmarks last wrote into the README and the docs.

A page holds a table between the lines `<!-- table: NAME -->` and `<!-- end -->`.
"""

import argparse
import re
import shutil
from pathlib import Path

from tables import RESULTS

ROOT = Path(__file__).parents[1]
TABLE = re.compile(r"(<!-- table: (?P<name>[\w-]+) -->\n)(?:\n|\|.*\n)*(<!-- end -->)")


def pages(root: Path) -> list[Path]:
    return [root / "README.md", *sorted((root / "docs").rglob("*.md"))]


def publish(results: Path, root: Path) -> None:
    """Renew what `results` has, and leave the rest. A table that no page asks for is an error."""
    tables = {path.stem: path.read_text(encoding="utf-8") for path in results.glob("*.md")}
    texts = {page: page.read_text(encoding="utf-8") for page in pages(root)}
    asked = {match["name"] for text in texts.values() for match in TABLE.finditer(text)}
    if unused := sorted(tables.keys() - asked):
        raise ValueError(f"no page has a place for the tables {unused}, from {results}")

    def renewed(match: re.Match) -> str:
        name = match["name"]
        return f"{match[1]}\n{tables[name]}\n{match[3]}" if name in tables else match[0]

    for page, text in texts.items():
        page.write_text(TABLE.sub(renewed, text), encoding="utf-8", newline="\n")
    for path in [*results.glob("*.png"), *results.glob("*.csv")]:
        shutil.copyfile(path, root / "docs" / "benchmarks" / "figures" / path.name)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, nargs="?", default=RESULTS)
    publish(parser.parse_args().results, ROOT)
