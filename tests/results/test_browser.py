"""The page in the headless Chromium that LOSP_CHROMIUM names, if any."""

import csv
import os
import shutil

import networkx as nx
import pytest
import zoo

from losp_graphs import cli, losp_community, losp_expansion

CHROMIUM = os.environ.get("LOSP_CHROMIUM")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not CHROMIUM, reason="LOSP_CHROMIUM is not set")]
if CHROMIUM:
    from selenium import webdriver
    from selenium.webdriver import ActionChains, Keys
    from selenium.webdriver.support.wait import WebDriverWait

KARATE = nx.karate_club_graph()
ODD_LABELS = [
    "</script><script>document.title = 'run'</script>",
    "<img src=x onerror=\"document.title = 'run'\">",
    "<!--",
    "=1+1",
    "-5",
    'say "hi", & go',
    "two\nlines",
    "Zoë 😀",
    "$data &amp; '",
]


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which(CHROMIUM)
    flags = ["--headless", "--window-size=1100,1700", "--disable-gpu", "--disable-quic"]
    flags += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    for flag in flags + ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


class Page:
    def __init__(self, browser, folder):
        self.browser, self.folder = browser, folder
        behaviour = {"behavior": "allow", "downloadPath": str(folder)}
        browser.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)

    def open(self, text):
        (self.folder / "page.html").write_text(text, "ascii")
        self.browser.get((self.folder / "page.html").as_uri())

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def __getitem__(self, selector):
        return self.all(selector)[0]

    def text(self, selector):
        return self[selector].get_property("textContent")

    def drawing(self):
        return self.browser.execute_script("return arguments[0].toDataURL()", self["canvas"])

    def saved(self):
        path = self.folder / "community.csv"
        WebDriverWait(self.browser, 60).until(lambda _: path.exists() and path.stat().st_size)
        with path.open(encoding="utf-8-sig", newline="") as file:
            return [row["node"] for row in csv.DictReader(file)]


@pytest.fixture
def page(browser, tmp_path):
    yield Page(browser, tmp_path)
    assert [
        entry["message"] for entry in browser.get_log("browser") if entry["level"] == "SEVERE"
    ] == []


def test_the_slider_moves_the_cut_in_all_three_views(page):
    expansion = losp_expansion(KARATE, 0)
    page.open(expansion.to_html())
    size, drawing, line = len(expansion.nodes), page.drawing(), page[".cut"].get_attribute("x1")
    assert (
        page.text("h1") == f"Community of {size} from 1 seed, confidence {expansion.confidence:.2f}"
    )
    page["[type=range]"].send_keys(Keys.LEFT * 3)
    assert page.text("code") == f"size={size - 3}"
    members = {
        int(cell.get_property("textContent")) for cell in page.all(".member td:nth-child(2)")
    }
    assert members == losp_community(KARATE, 0, size=size - 3)
    assert float(page[".cut"].get_attribute("x1")) < float(line)
    assert page.drawing() != drawing
    page["[type=range]"].send_keys(Keys.RIGHT * 3)
    assert page.drawing() == drawing


def test_a_level_is_chosen_by_its_button_or_its_line(page):
    expansion = losp_expansion(zoo.firm(), 0, size=12)
    page.open(expansion.to_html())
    first, *_, last = map(len, expansion.levels)
    page[".levels button"].click()
    assert page.text("code") == f"size={first}"
    assert page[".levels button"].get_attribute("aria-pressed") == "true"
    ActionChains(page.browser).move_to_element(page.all("[stroke-dasharray]")[-1]).click().perform()
    assert page.text("code") == f"size={last}"


def test_everything_works_by_keyboard(page):
    page.open(losp_expansion(nx.ring_of_cliques(8, 5), 12).to_html())
    keys = [Keys.TAB, Keys.HOME, Keys.TAB, Keys.ENTER]  # The smallest size, then the first level.
    keys += [Keys.TAB * len(page.all(".levels button")), Keys.ENTER, Keys.TAB, "14", Keys.TAB]
    ActionChains(page.browser).send_keys(*keys).perform()
    assert sorted(page.saved()) == ["10", "11", "12", "13", "14"]
    assert page.text(".found").startswith("14: member")
    assert page.browser.switch_to.active_element == page[".rows"]


def test_hovering_names_a_node(page):
    page.open(losp_expansion(nx.empty_graph(["only"]), "only").to_html())
    ActionChains(page.browser).move_to_element(page["canvas"]).perform()
    assert page[".tip"].text == "only: seed, rank 1, membership 1.00"
    ActionChains(page.browser).move_by_offset(100, 0).perform()
    assert not page[".tip"].is_displayed()


def test_a_search_prefers_a_whole_name_and_goes_on_with_enter(page):
    page.open(losp_expansion(nx.les_miserables_graph(), "MmeThenardier").to_html())
    page["[type=search]"].send_keys("thenardier")
    assert page.text(".sought td:nth-child(2)") == "Thenardier"
    page["[type=search]"].send_keys(Keys.ENTER)
    assert page.text(".found").startswith("MmeThenardier: seed")
    page["[type=search]"].send_keys("x")
    assert page.text(".found").startswith("No such node")


def test_labels_stay_text_in_the_page_and_in_the_file(page, capsys):
    G = nx.complete_graph(ODD_LABELS)
    page.open(losp_expansion(G, "=1+1", size=len(G)).to_html())
    assert {cell.get_property("textContent") for cell in page.all("td:nth-child(2)")} == set(G)
    assert (page.all("img"), page.browser.title) == ([], "A community and its ranking")
    page[".save"].click()
    assert set(page.saved()) == set(G) - {"=1+1"} | {"'=1+1"}
    # The command reads the members back as seeds.
    nx.write_graphml(G, page.folder / "graph.graphml")
    files = [str(page.folder / "graph.graphml"), "--seed-file", str(page.folder / "community.csv")]
    assert cli.main([*files, "--table"]) == 0
    assert capsys.readouterr().out.count("True\tTrue") == len(G)


def test_five_thousand_members(page):
    G = nx.relabel_nodes(nx.planted_partition_graph(12, 1000, 0.02, 2e-4, seed=1), "gene-{}".format)
    expansion = losp_expansion(G, "gene-0", size=5000)
    page.open(text := expansion.to_html())
    assert len(text) < 3e6
    assert len(page.all("tr")) < 100
    page["[type=range]"].send_keys(Keys.LEFT)
    assert page.text(".last td:nth-child(2)") == expansion.ranking[4998]
    page["[type=search]"].send_keys(expansion.ranking[5200])
    assert page.text(".sought td") == "5,201"
    top, sought = page[".rows"].rect["y"], page[".sought"].rect["y"]
    assert top < sought < top + page[".rows"].rect["height"]
    page[".save"].click()
    assert page.saved() == expansion.ranking[:4999]


def test_two_results_in_a_notebook_keep_apart(page):
    G = nx.complete_graph(ODD_LABELS)
    cells = [losp_expansion(KARATE, 0, size=9), losp_expansion(G, "-5", size=4)]
    page.open("".join(cell._repr_html_() for cell in cells))
    first, second = page.all("iframe")
    page.browser.switch_to.frame(second)
    page["[type=range]"].send_keys(Keys.END)
    page[".save"].click()
    assert len(page.saved()) == len(G)
    page.browser.switch_to.default_content()
    page.browser.switch_to.frame(first)
    assert page.text("code") == "size=9"


def test_two_pages_in_one_document_keep_apart(page):
    page.open("".join(losp_expansion(KARATE, 0, size=size).to_html() for size in (5, 9)))
    page.all("[type=range]")[1].send_keys(Keys.RIGHT)
    assert [code.text for code in page.all("code")] == ["size=5", "size=10"]
