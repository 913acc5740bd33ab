"""The page in the headless Chromium that LOSP_CHROMIUM names, if any."""

import csv
import os
import shutil

import networkx as nx
import pandas as pd
import pytest
import zoo

from losp_graphs import cli, losp_community, losp_expansion, prepare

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

    def texts(self, selector):
        return [element.get_property("textContent") for element in self.all(selector)]

    def drawn_names(self):
        """Return the place of each name that the picture has, once it is drawn again."""
        script = """const names = {}, pen = document.querySelector("canvas").getContext("2d");
            pen.fillText = (text, x, y) => (names[text] = [x, y]);
            document.querySelector("[type=range]").oninput();
            delete pen.fillText;
            return names;"""
        return self.browser.execute_script(script)

    def type_size(self, size):
        self["[type=number]"].send_keys(Keys.CONTROL, "a", Keys.NULL, str(size), Keys.ENTER)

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
    # The smallest size; past the number and the reset to the first level; save; past the zoom.
    keys = [Keys.TAB, Keys.HOME, Keys.TAB * 3, Keys.ENTER]
    keys += [Keys.TAB * len(page.all(".levels button")), Keys.ENTER, Keys.TAB * 2, "14", Keys.TAB]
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
    assert page.text(".found").startswith('No node is named "thenardierx"')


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


def test_finding_or_clicking_a_node_shows_its_role_paths_and_neighbours(page):
    G = nx.les_miserables_graph()
    expansion = losp_expansion(G, ["Babet", "Brujon"])
    page.open(expansion.to_html())
    plain = page.drawing()
    page["[type=search]"].send_keys("Cosette")
    assert page.text("h2").startswith("Cosette: outside")
    assert [tuple(x.split(" → ")) for x in page.texts(".paths li")] == expansion.explain("Cosette")
    assert set(page.text(".neighbours").split(": ")[1].split(", ")) == set(G["Cosette"])
    assert page.drawing() != plain
    page[".paths button"].click()
    assert ": seed" in page.text("h2")
    page["tr.last"].click()
    assert page.text("h2").startswith(page.text("tr.last td:nth-child(2)") + ": member")
    x, y = page.drawn_names()["Babet"]
    box = page["canvas"].rect
    offset = int(x - box["width"] / 2), int(y - box["height"] / 2)
    ActionChains(page.browser).move_to_element_with_offset(
        page["canvas"], *offset
    ).click().perform()
    assert page.text("h2").startswith("Babet: seed")


def test_a_large_page_says_what_it_leaves_out_and_zooms_to_names(page):
    page.open(losp_expansion(zoo.blocks(500, 4, 20, 3), 0, size=500).to_html())
    assert "The picture has at most" in page.text(".graph figcaption")
    whole = page.drawing()
    assert list(page.drawn_names()) == ["0"]
    for _ in range(3):
        page[".in"].click()
    assert len(names := page.drawn_names()) > 5
    ActionChains(page.browser).drag_and_drop_by_offset(page["canvas"], 60, 0).perform()
    assert page.drawn_names() != names
    assert not page.all("h2")  # A drag chooses no node.
    for _ in range(3):
        page[".out"].click()
    assert page.drawing() == whole
    ActionChains(page.browser).scroll_from_origin(
        webdriver.common.actions.wheel_input.ScrollOrigin.from_element(page["canvas"]), 0, -100
    ).perform()
    WebDriverWait(page.browser, 20).until(lambda _: page.all("canvas.zoomed"))


def test_a_search_never_answers_about_another_node_unasked_and_ignores_accents(page):
    page.open(losp_expansion(nx.complete_graph([6712, 1203, "Zoë", "Zoey"]), 6712).to_html())
    page["[type=search]"].send_keys("12")
    assert page.text(".found") == (
        'No node is named "12" among the first 4. Enter goes on to 2 names with "12" in it.'
    )
    assert not page.all(".sought, h2")
    page["[type=search]"].send_keys(Keys.ENTER)
    assert page.text("h2").startswith("6712: seed")
    page["[type=search]"].send_keys(Keys.BACKSPACE * 2, "zoe")
    assert page.text("h2").startswith("Zoë: member")
    assert "1 other name" in page.text(".found")


def test_the_controls_agree_after_the_back_button(page):
    page.open(losp_expansion(zoo.firm(), 0).to_html())
    page.all(".levels button")[-1].click()
    page.browser.execute_script("addEventListener('unload', () => {})")  # So that it loads anew.
    page.browser.get("data:text/html,elsewhere")
    page.browser.back()
    sizes = {page[f"[type={kind}]"].get_property("value") for kind in ("range", "number")}
    assert {f"size={size}" for size in sizes} == {page.text("code")}


@pytest.mark.parametrize(
    "form", ["https://example.org/a/long/path/to/{}", "{}/a/long/shared/end" * 3]
)
def test_long_labels_stay_distinct_and_a_small_graph_keeps_its_names(page, form):
    G = nx.relabel_nodes(nx.ring_of_cliques(8, 5), lambda node: form.format(node, 0, 0))
    page.open(losp_expansion(G, form.format(2, 0, 0), size=7).to_html())
    page.type_size(30)
    assert len(page.drawn_names()) >= 25
    for cell in page.all("td:nth-child(2) span:last-child")[:9]:
        assert cell.rect["x"] + cell.rect["width"] <= page["td:nth-child(3)"].rect["x"]
    assert len(set(page.texts("td:nth-child(2) span:last-child"))) == 30


def test_the_scores_of_the_published_method_are_not_called_chances(page):
    page.open(losp_expansion(KARATE, 0, refine=False).to_html())
    page["[type=search]"].send_keys("1")
    assert "score" in page.text("h2")
    assert not {"membership", "likelier", "f1"} & set(page[".losp"].text.lower().split())


def test_strays_divided_seeds_kinds_and_layers_are_shown(page):
    ring = nx.ring_of_cliques(30, 6)
    page.open(losp_expansion(ring, [0, 1, 2, 3, 100]).to_html())
    assert page.text(".notes").endswith("dashed ring: 100.")
    assert page.texts("td:nth-child(4)").count("stray seed") == 1
    page.open(losp_expansion(ring, [0, 2, 3, 90, 92, 93]).to_html())
    assert "seem divided" in page.text(".notes")
    rows = pd.DataFrame({"account": [1, 2, 3], "card": list("AAB"), "via": ["web", "shop", "web"]})
    graph = prepare(rows, kinds=["account", "card"], layer="via")
    how = {"among": "account", "layer_weights": {"shop": 2}}
    page.open(losp_expansion(graph, ("account", 1), **how).to_html())
    assert page.texts(".notes li") == [
        "The weights of the layers: web 1, shop 2.",
        "The members by their kind: account 2.",
    ]
    page["[type=search]"].send_keys("account:2")
    assert page.texts(".paths li") == ["account:1 → card:A → account:2"]


def test_a_size_is_typed_and_reset_by_controls_that_suit_a_finger(page):
    expansion = losp_expansion(KARATE, 0, expected_size=10)
    page.open(expansion.to_html())
    assert "Without your guess, its confidence will differ" in page.text(".repeat")
    assert "default" in page.texts("svg text")
    for typed, size in [(23, 23), (999, int(page["[type=range]"].get_attribute("max")))]:
        page.type_size(typed)
        assert page.text("code") == f"size={size}"
    page[".reset"].click()
    assert page.text("code") == f"size={len(expansion.nodes)}"
    assert min(min(x.size.values()) for x in page.all("input, button")) >= 44


def test_fingers_tap_a_node_and_pinch_the_picture(page):
    def touch(kind, *points):
        box = page["canvas"].rect
        fingers = [{"x": box["x"] + x, "y": box["y"] + y} for x, y in points]
        page.browser.execute_cdp_cmd(
            "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers}
        )

    page.browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": True})
    try:
        page.open(losp_expansion(KARATE, 0).to_html())
        assert page["tr.last"].size["height"] >= 44
        touch("Start", page.drawn_names()["0"])
        touch("End")
        WebDriverWait(page.browser, 20).until(lambda _: page.all("h2"))
        assert page.text("h2").startswith("0: seed")
        touch("Start", (200, 200), (260, 200))
        for step in (20, 40, 60):
            touch("Move", (200 - step, 200), (260 + step, 200))
        touch("End")
        WebDriverWait(page.browser, 20).until(lambda _: page.all("canvas.zoomed"))
    finally:
        page.browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": False})
