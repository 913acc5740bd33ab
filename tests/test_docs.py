"""The README's links, and the way from a benchmark's table to the page that shows it."""

import re
from pathlib import Path

import pytest
from real_data import publish, tables

ROOT = Path(__file__).parents[1]
PAGE = "Before.\n\n<!-- table: speed -->\n{}<!-- end -->\n\n| kept |\n"


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "link", sorted(set(re.findall(r"\]\((.*?)\)", (ROOT / "README.md").read_text("utf-8"))))
)
def test_the_readmes_links_lead_somewhere(link):
    path, _, anchor = link.partition("#")
    assert (ROOT / path).is_file()
    assert not anchor or anchor in anchors(ROOT / path)


@pytest.mark.parametrize("page", publish.pages(ROOT), ids=lambda page: str(page.relative_to(ROOT)))
def test_no_page_waits_for_a_table(page):
    text = page.read_text(encoding="utf-8")
    filled = [match for match in publish.TABLE.finditer(text) if "|" in match[0]]
    assert len(filled) == text.count("<!-- table")


def test_a_table_has_one_number_in_a_cell():
    rows = [["a", 1234, 0.04567, float("nan")], ["b", 5, 1234.5678, 2.0]]
    assert tables.markdown(["Name", "Count", "Time", "Gap"], rows, None).splitlines() == [
        "| Name | Count | Time | Gap |",
        "| --- | ---: | ---: | ---: |",
        "| a | 1,234 | 0.0457 |  |",
        "| b | 5 | 1,235 | 2.00 |",
    ]


@pytest.fixture
def project(tmp_path):
    for folder in ("docs/benchmarks/figures", "results"):
        (tmp_path / folder).mkdir(parents=True)
    for page in ("README.md", "docs/benchmarks/speed.md"):
        (tmp_path / page).write_text(PAGE.format("\n| old |\n\n"))
    return tmp_path


def test_publishing_renews_a_table_in_every_page_and_nothing_else(project):
    (project / "results/speed.md").write_text("| new \\1 |\n")
    (project / "results/speed.png").write_bytes(b"picture")
    publish.publish(project / "results", project)
    for page in publish.pages(project):
        assert page.read_text() == PAGE.format("\n| new \\1 |\n\n")
    assert (project / "docs/benchmarks/figures/speed.png").read_bytes() == b"picture"


def test_a_table_that_a_page_links_to_becomes_a_csv_file(project):
    (project / "docs/benchmarks/hub.md").write_text("See [the times](figures/hub.csv).")
    rows = [["**a**", 1234567, float("nan")], ["b, c", 5, 0.5]]
    (project / "results/hub.md").write_text(tables.markdown(["`x`", "n", "Time, s"], rows, 1))
    publish.publish(project / "results", project)
    written = (project / "docs/benchmarks/figures/hub.csv").read_text()
    assert written == 'x,n,"Time, s"\na,1234567,\n"b, c",5,0.5\n'


def test_every_figure_is_linked_from_a_page():
    text = "".join(page.read_text(encoding="utf-8") for page in publish.pages(ROOT))
    figures = {path.name for path in (ROOT / "docs/benchmarks/figures").iterdir()}
    assert figures == set(re.findall(r"figures/([\w.-]+)\)", text))


def test_a_table_that_was_not_measured_again_stays(project):
    publish.publish(project / "results", project)
    assert (project / "README.md").read_text() == PAGE.format("\n| old |\n\n")


def test_a_table_that_no_page_shows_is_an_error(project):
    (project / "results/sped.md").write_text("| new |\n")
    with pytest.raises(ValueError, match=r"no page has a place for the tables \['sped'\]"):
        publish.publish(project / "results", project)
