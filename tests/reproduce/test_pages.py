"""What a rendered page makes of a notebook's Markdown, and of what its cells show."""

import html
import json
import re

import matplotlib.pyplot as plt
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from dynsub.reproduce import display, navigation, pages


def page_of(*cells):
    return pages.render(new_notebook(cells=[new_markdown_cell(text) for text in cells]))


def test_the_contents_follow_the_opening_and_lead_to_every_section():
    page = page_of("# Title\nOpening.", "## Error against τ\n### Detail", "## A & B: which?")
    contents = re.search('<nav aria-label="Contents.*</nav>', page)
    links = re.findall(r'href="#([^"]*)">([^<]*)', contents[0])
    assert [html.unescape(title) for _, title in links] == ["Error against τ", "A & B: which?"]
    assert all(page.index(f'id="{anchor}"') > contents.end() for anchor, _ in links)
    assert page.index("Opening.") < contents.start() and "Contents" not in page_of("# Title")


def test_a_link_to_a_notebook_leads_to_its_page():
    page = page_of("[a](max_coverage.ipynb#Table-2), `b.ipynb` and [c](../docs/tutorial.ipynb)")
    assert re.findall(r'href="([^"]*)"', page) == [
        "max_coverage.html#Table-2",
        "../docs/tutorial.ipynb",
    ]


def test_a_folded_answer_keeps_its_formulas_inside_the_fold():
    page = page_of("<details><summary>Answer</summary>\n\nIt is $x_1 < 2$.\n\n</details>\n\nNext.")
    fold = re.search("<details>.*</details>", page, re.DOTALL)[0]
    assert "<math" in fold and "Next." not in fold


def test_a_figure_gets_its_caption_and_a_check_says_whether_it_failed(monkeypatch):
    shown = []
    monkeypatch.setattr(display, "emit", lambda kind, content, **_: shown.append(content))
    monkeypatch.setattr(display, "FAILED", [])
    display.show_figure(figure := plt.figure(), "b < B")
    plt.close(figure)
    display.check("Claim.", True)
    display.check("Wrong claim.", False)
    _, caption, held, failed = shown
    assert "b &lt; B" in caption and "✗" not in held and "✗" in failed
    assert display.FAILED == ["Wrong claim."]


def test_a_slider_holds_every_frame_and_shows_one_where_no_script_runs(monkeypatch):
    shown = []
    monkeypatch.setattr(display, "emit", lambda kind, content: shown.append(content))
    figures = {name: plt.Figure((k, 1)) for k, name in enumerate(["B = 1", "B < 2", 'B "3"'], 1)}
    display.show_slider(figures, "Budgets.", start=1)
    frames = json.loads(html.unescape(re.search('data-frames="(.*?)"', shown[0])[1]))
    assert [name for name, _ in frames] == list(figures) and len({x for _, x in frames}) == 3
    assert re.findall('<img alt="(.*?)" src="(.*?)"', shown[0]) == [("B &lt; 2", frames[1][1])]
    assert 'max="2" value="1"' in shown[0]


def test_neighbouring_tagged_cells_share_a_fold_and_their_outputs_stay_outside():
    said = new_output("display_data", {"text/markdown": "Said."})
    cells = [
        new_markdown_cell("# Title"),
        new_code_cell("first", metadata={"tags": ["parameters"]}),
        new_code_cell("second", metadata={"tags": ["hide-input"]}, outputs=[said]),
        new_code_cell("third"),
    ]
    page = pages.render(new_notebook(cells=cells))
    (fold,) = re.findall("<details.*?</details>", page, re.DOTALL)
    assert "first" in fold and "second" in fold
    assert all(word in page and word not in fold for word in ("Said.", "third"))


def test_pages_link_to_those_that_were_written_in_reading_order_and_to_no_other(tmp_path):
    def write(name):
        cells = [new_markdown_cell("# τ\n[a](eamc_pathologies.ipynb#A)"), new_code_cell("secret")]
        navigation.write_page(tmp_path, name, new_notebook(cells=cells))

    def read(name):
        return (tmp_path / f"{name}.html").read_text("utf-8")

    def links(name):
        return re.findall(r'<a href="(\w+)\.html', read(name))

    write("max_coverage")
    assert links("max_coverage") == [] and "arxiv.org/abs/1811.07806" in read("max_coverage")
    write("verdict")
    assert links("max_coverage") == ["verdict", "verdict"]
    write("eamc_pathologies")
    assert links("max_coverage") == ["verdict", *["eamc_pathologies"] * 3]  # menu, prose, previous
    assert links("eamc_pathologies")[-2:] == ["verdict", "max_coverage"]
    assert "secret" in read("max_coverage") and "secret" not in read("verdict")
    assert "<title>τ</title>" in read("max_coverage")
