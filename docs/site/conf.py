"""Sphinx's settings. Formulas become MathML, as on the single pages, so they need no network."""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish

import dynsub
from dynsub.reproduce import pages

project = "dynsub"
author = "the dynsub contributors"
release = dynsub.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["originals"]

myst_enable_extensions = ["dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_output_stderr = "remove"  # progress bars
nb_code_prompt_show = nb_code_prompt_hide = "Code"

default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_title = f"dynsub {release}"
html_math_renderer = "mathml"
html_static_path = ["static", str(pages.HERE / "content.css"), str(pages.HERE / "content.js")]
html_css_files = ["content.css", "site.css"]
html_js_files = ["content.js", "site.js"]
html_copy_source = html_show_copyright = False
html_context = {"default_mode": "light"}  # the figures are drawn on white
html_theme_options = {
    "home_page_in_toc": True,
    "navbar_persistent": [],  # the sidebar has the search already
    "use_download_button": False,
    "use_fullscreen_button": False,
}


def write_inline_math(writer: Any, node: nodes.math) -> None:
    writer.body.append(pages.mathml(node.astext(), "inline"))
    raise nodes.SkipNode


def write_block_math(writer: Any, node: nodes.math_block) -> None:
    writer.body.append(f'<span class="formula">{pages.mathml(node.astext(), "block")}</span>')
    raise nodes.SkipNode


def keep_punctuation_with_formulas(app: Sphinx, document: nodes.document, name: str) -> None:
    for formula in list(document.findall(nodes.math)):
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and (marks := re.match(r'[,.:;)"]+', after)):
            whole = nodes.inline(
                "", "", formula.deepcopy(), nodes.Text(marks[0]), classes=["whole"]
            )
            formula.parent.replace(after, nodes.Text(after[marks.end() :]))
            formula.parent.replace(formula, whole)


class JoiningEnglish(SearchEnglish):
    """Also indexes "warm-up" as "warmup", and "Table 2" as "table2", as site.js asks for them."""

    def split(self, input: str) -> list[str]:
        hyphenated = [x.replace("-", "") for x in re.findall(r"[^\W\d]+(?:-[^\W\d]+)+", input)]
        numbered = [
            word + number
            for word, numbers in re.findall(r"([^\W\d]{4,}?)s? (\d(?: and \d)?)\b", input)
            for number in numbers.split(" and ")
        ]
        return super().split(input) + hyphenated + numbered


def setup(app: Sphinx) -> None:
    app.add_search_language(JoiningEnglish)
    app.add_html_math_renderer("mathml", (write_inline_math, None), (write_block_math, None))
    app.connect("doctree-resolved", keep_punctuation_with_formulas)
