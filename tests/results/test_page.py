"""What the page holds. `test_browser.py` uses it."""

import json
import re
from pathlib import Path

import networkx as nx
import pytest
import zoo

from losp_graphs import cli, losp_community, losp_expansion


def data_of(page):
    def refuse(constant):
        raise ValueError(f"JavaScript cannot parse {constant}")

    return json.loads(
        re.search('"application/json">(.*?)</script>', page)[1], parse_constant=refuse
    )


@pytest.mark.parametrize("refine", [True, False])
@pytest.mark.parametrize("name", zoo.ZOO)
def test_any_result_has_a_page_that_begins_with_its_members(name, refine):
    expansion = losp_expansion(zoo.ZOO[name](), 0, refine=refine)
    data = data_of(expansion.to_html())
    assert set(data["labels"][: data["size"]]) == set(map(str, expansion.nodes))
    assert len(data["far"]["points"]) == data["count"]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"refine": False},
        {"answers": {"Marius": True, "Javert": False}},
        {"exclude": "Thenardier"},
        {"expected_size": 20},
    ],
    ids=str,
)
def test_the_size_that_the_page_shows_repeats_the_choice(options):
    G, seeds = nx.les_miserables_graph(), ["Babet", "Napoleon"]
    data = data_of(losp_expansion(G, seeds, **options).to_html())
    kept = {name: value for name, value in options.items() if name not in data["replaced"]}
    for size in (data["smallest"], 7, data["count"]):
        assert losp_community(G, seeds, size=size, **kept) == set(data["labels"][:size])


def test_the_page_is_written_whole_and_names_no_other_file(tmp_path):
    expansion = losp_expansion(nx.complete_graph(["é", "\ud800", "$style", "<!--"]), "é")
    page = expansion.to_html(tmp_path / "page.html")
    assert (tmp_path / "page.html").read_bytes().decode("ascii") == page == expansion.to_html()
    assert set(data_of(page)["labels"]) == expansion.nodes
    assert re.findall(r"src=|href=\S*|url\(|@import|https?:", page) == ['href="data:,">']


def test_the_command_writes_the_page_but_not_over_its_input(tmp_path, capsys):
    edges, page = str(tmp_path / "edges.txt"), str(tmp_path / "page.html")
    nx.write_edgelist(nx.barbell_graph(5, 0), edges, data=False)
    assert cli.main([edges, "--seed", "0", "--html", page]) == 0
    assert capsys.readouterr().out.split() == data_of(Path(page).read_text("ascii"))["labels"][:5]
    for arguments in (
        [edges, "--seed", "0", "--html", edges],
        [f"sqlite:///{edges}", "--edge-table", "t", "--seed", "0", "--html", edges],
        [edges, "--seed", "0", "--html", page, "--plot", page],
        [edges, "--cover", "--html", page],
    ):
        with pytest.raises(SystemExit, match="2"):
            cli.main(arguments)
