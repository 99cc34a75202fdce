"""The web pages, made from the committed notebooks and from one that is written to be awkward."""

import re
from urllib.parse import unquote

import nbformat
import pytest
from bs4 import BeautifulSoup
from helpers import ROOT
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from ffss.pipeline import gallery, notebooks, record
from ffss.pipeline.pages import write_pages

pytestmark = pytest.mark.slow

PROSE = r"""# 30 Awkward

Inline $\frac{a}{b} < \text{<b>c}$, a slip $\frac{1}{$, and `$code$` that costs \$5.

$$\begin{aligned} T &= \sum_j T_j \\ T_j &= \max(0, C_j - d_j) \end{aligned}$$

[One](01_problem_and_decoder.ipynb), [the answers](12_solutions.ipynb#Top),
[the format](../docs/your-shop.md#columns), [the paper](https://doi.org/10.54646/bijomrp.2023.14).
"""
USERS_TEXT = "order $x^2$ costs $5"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    shown = [new_output("display_data", {kind: USERS_TEXT}) for kind in ("text/html", "text/plain")]
    cells = [
        new_code_cell(""),
        new_markdown_cell(PROSE),
        new_code_cell("by_tag", metadata={"tags": ["plumbing"]}, outputs=shown),
        new_code_cell("by_click", metadata={"jupyter": {"source_hidden": True}}),
    ]
    nbformat.write(new_notebook(cells=cells), folder / "30_awkward (1).ipynb")
    ours = [path for n, path in notebooks.by_number().items() if n not in notebooks.SOLUTIONS]
    rows = gallery.rows(record.load(ROOT))
    write_pages([*ours, folder / "30_awkward (1).ipynb"], folder / "html", rows)
    return folder / "html"


@pytest.fixture(scope="module")
def pages(folder):
    return {p.name: BeautifulSoup(p.read_bytes(), "html.parser") for p in folder.iterdir()}


def test_pages_load_nothing(pages):
    for name, page in pages.items():
        assert not page.select("script, iframe, object, embed"), name
        sources = [tag.get("src") or tag["href"] for tag in page.select("[src], link")]
        sources += re.findall(r"url\(['\"]?([^)]*)", "".join(map(str, page.select("style"))))
        assert [source for source in sources if not source.startswith("data:")] == [], name


def test_no_link_dangles(pages):
    for name, page in pages.items():
        for link in page.select("a[href]:not([href^=http])"):
            file, _, place = link["href"].partition("#")
            target = pages[unquote(file) or name]
            assert not place or target.find(id=[place, unquote(place)]), (name, link)
    assert len(pages["index.html"].select("li a")) == len(pages) - 1


def test_the_index_names_the_paper_and_leads_to_each_table_and_figure(pages):
    index = pages["index.html"]
    assert "Nguyen Nhu" in index.text and index.select("a[href$='bijomrp.2023.14']")
    links = [link for link in index.select("dt a") if "pooled" not in link.text]
    assert [link.text for link in links] == gallery.IN_THE_PAPER
    for link in links:
        file, _, place = link["href"].partition("#")
        assert pages[file].find(id=place).text.startswith(f"{link.text}:")


def test_every_formula_of_ours_is_understood(pages):
    ours = [page for name, page in pages.items() if "awkward" not in name]
    assert sum(len(page.select("math")) for page in ours) > 20
    for page in ours:
        assert not page.select("code.tex"), page.title
        assert not [math.text for math in page.select("math") if re.search(r"[\\&]", math.text)]


def test_figures_keep_their_descriptions(pages):
    descriptions = [image["alt"] for image in pages["04_one_run_and_ten.html"].select("img")]
    assert len(set(descriptions)) == len(descriptions) > 1


def test_awkward_markdown(pages):
    page = pages["30_awkward (1).html"]
    assert page.title.text == "30 Awkward"
    inline, block = page.select("math")
    assert inline.text == "ab<<b>c" and len(block.select("mtr")) == 2
    assert page.select_one("code.tex").text == r"\frac{1}{"
    assert "$code$ that costs $5" in page.text and page.text.count(USERS_TEXT) == 2
    assert "the answers,\nthe format (docs/your-shop.md in the project)" in page.text
    assert page.find("a", string="One")["href"] == "01_problem_and_decoder.html"
    assert page.find("a", string="the paper")["href"].startswith("https://doi.org/")
    assert [code.text.strip() for code in page.select("details pre")] == ["by_tag", "by_click"]


@pytest.mark.browser
def test_chromium_draws_the_formulas_without_a_network(folder, browser):
    page = browser.new_page(offline=True)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    files = sorted(folder.iterdir(), key=lambda path: "awkward" in path.name)
    for file in files:
        page.goto(file.as_uri())
        for formula in page.locator("math").all():
            assert formula.bounding_box()["height"] > 0, file.name
    assert len(requests) == len(files)

    above, below = (part.bounding_box() for part in page.locator("mfrac > *").all())
    assert above["y"] + above["height"] <= below["y"]
    assert page.get_by_text(USERS_TEXT).first.is_visible()
    assert not page.get_by_text("by_tag").is_visible()
    page.get_by_text("Show the code").first.click()
    assert page.get_by_text("by_tag").is_visible()


# Lists each table or block of text that has an edge which no scrolling brings onto the screen.
CUT_OFF = """() => {
  document.querySelectorAll("details").forEach(folded => folded.open = true);
  const hidden = (thing, side) => {
    const boxes = [];
    for (let box = thing; box !== document.body; box = box.parentElement) boxes.push(box);
    const overflow = box => getComputedStyle(box).overflowX;
    for (const box of boxes.filter(box => ["auto", "scroll"].includes(overflow(box))))
      box.scrollLeft = side * 1e6;
    const text = document.createRange();
    text.selectNodeContents(thing);
    const edge = text.getBoundingClientRect()[side ? "right" : "left"];
    const frames = boxes.filter(box => overflow(box) !== "visible");
    return [...frames.map(box => box.getBoundingClientRect()), {left: 0, right: 390}]
      .some(frame => edge < frame.left - 1 || edge > frame.right + 1);
  };
  const things = "table, pre, dd, [display=block], :is(p, li):not(:has([display=block]))";
  return [...document.querySelectorAll(things)]
    .filter(thing => thing.textContent.trim() && (hidden(thing, 0) || hidden(thing, 1)))
    .map(thing => thing.textContent.trim().slice(0, 40));
}"""


@pytest.mark.browser
def test_every_table_and_code_cell_can_be_read_on_a_phone(folder, browser):
    page = browser.new_page(viewport={"width": 390, "height": 800}, offline=True)
    for file in sorted(folder.iterdir()):
        page.goto(file.as_uri())
        assert page.evaluate(CUT_OFF) == [], file.name
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, file.name

    page.goto((folder / "04_one_run_and_ten.html").as_uri())
    page.add_style_tag(content=".jp-OutputArea-output { overflow: hidden !important; }")
    assert page.evaluate(CUT_OFF), "the test should notice what is cut off"
