"""The command line of a benchmark that has several parts."""

import argparse
from collections.abc import Callable, Mapping

from training import datasets


def run_part(description: str, parts: Mapping[str, Callable[[], None]]) -> None:
    """Run the part that the command line names."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("part", choices=parts)
    parts[parser.parse_args().part]()


def run_part_with_cache(
    description: str, parts: Mapping[str, Callable[[str], None]], default: str | None = None
) -> None:
    """Do the same for parts that take the folder of `--cache`."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("part", choices=parts, nargs="?" if default else None, default=default)
    datasets.add_cache_argument(parser)
    arguments = parser.parse_args()
    with datasets.cache_folder(arguments.cache) as folder:
        parts[arguments.part](folder)
