"""Copy the tables and plots that the benchmarks last wrote into the README and the docs.

A page holds a table between the lines `<!-- table: NAME -->` and `<!-- end -->`, or links to
it as `figures/NAME.csv`.
"""

import argparse
import csv
import re
import shutil
from pathlib import Path

from tables import RESULTS

ROOT = Path(__file__).parents[1]
TABLE = re.compile(r"(<!-- table: (?P<name>[\w-]+) -->\n)(?:\n|\|.*\n)*(<!-- end -->)")
LINK = re.compile(r"figures/([\w-]+)\.csv\)")


def pages(root: Path) -> list[Path]:
    return [root / "README.md", *sorted((root / "docs").rglob("*.md"))]


def write_csv(table: str, path: Path) -> None:
    """Write a Markdown table's cells, without their markup or the commas in their numbers."""
    header, _, *rows = (line[2:-2].split(" | ") for line in table.splitlines())
    markup = re.compile(r"`|\*\*|(?<=\d),(?=\d{3}\b)")
    with path.open("w", encoding="utf-8", newline="") as file:
        cells = ([markup.sub("", cell) for cell in row] for row in [header, *rows])
        csv.writer(file, lineterminator="\n").writerows(cells)


def publish(results: Path, root: Path) -> None:
    """Renew what `results` has, and leave the rest. A table that no page asks for is an error."""
    tables = {path.stem: path.read_text(encoding="utf-8") for path in results.glob("*.md")}
    texts = {page: page.read_text(encoding="utf-8") for page in pages(root)}
    asked = {match["name"] for text in texts.values() for match in TABLE.finditer(text)}
    linked = {name for text in texts.values() for name in LINK.findall(text)}
    if unused := sorted(tables.keys() - asked - linked):
        raise ValueError(f"no page has a place for the tables {unused}, from {results}")

    def renewed(match: re.Match) -> str:
        name = match["name"]
        return f"{match[1]}\n{tables[name]}\n{match[3]}" if name in tables else match[0]

    for page, text in texts.items():
        page.write_text(TABLE.sub(renewed, text), encoding="utf-8", newline="\n")
    figures = root / "docs" / "benchmarks" / "figures"
    for name in tables.keys() - asked:
        write_csv(tables[name], figures / f"{name}.csv")
    for path in [*results.glob("*.png"), *results.glob("*.csv")]:
        shutil.copyfile(path, figures / path.name)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, nargs="?", default=RESULTS)
    publish(parser.parse_args().results, ROOT)
