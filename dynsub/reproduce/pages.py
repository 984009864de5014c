"""A notebook as one self-contained page. Formulas become MathML, so it needs no network."""

import html
import re
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

HERE = Path(__file__).parent
STYLE = "".join((HERE / name).read_text("utf-8") for name in ("page.css", "content.css"))
SCRIPT = (HERE / "content.js").read_text("utf-8")
FOLDED_TAGS = {"parameters", "injected-parameters", "hide-input"}
FOLD_START, FOLD_END = '<details class="code"><summary>Code</summary>', "</details><!-- code -->"


def mathml(latex: str, display: str) -> str:
    text = convert(latex, display=display)
    # The converter's set minus is a character that few fonts have.
    text = text.replace("&#x029F5;", "&#x02216;")
    # Chromium lays the root's bar on a short letter, so that n looks like π. A strut lifts the bar.
    text = text.replace("<msqrt>", '<msqrt><mspace height="0.7em"></mspace>')
    return text.replace("<mo>&#x0002F;</mo>", '<mo lspace="0" rspace="0">/</mo>')


class OfflineMath(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return f'<span class="formula">{mathml(body, "block")}</span>'


def prose(markdown: str) -> str:
    text = MarkdownWithMath(renderer=OfflineMath(escape=False, anchor_link_text="#")).render(
        markdown
    )
    # A link to another notebook must work in JupyterLab, and here lead to that notebook's page.
    text = re.sub(r'(href="\w+)\.ipynb', r"\1.html", text)
    # A line may not break between a formula and its punctuation.
    text = re.sub(
        r"<math (?:(?!</math>).)*</math>(?:[,.:;)]|&quot;)+",
        r'<span class="whole">\g<0></span>',
        text,
    )
    return text.replace("<table>", '<div class="wide"><table>').replace(
        "</table>", "</table></div>"
    )


def contents(body: str) -> str:
    sections = re.findall(r'<h2 id="([^"]*)">(.*?)<a class="anchor-link"', body)
    links = "".join(f'<li><a href="#{anchor}">{title}</a></li>' for anchor, title in sections)
    return f'<nav aria-label="Contents"><b>Contents</b><ul>{links}</ul></nav>' if links else ""


def output(item: Any) -> str:
    data = item.get("data", {})
    if "image/png" in data:
        description = html.escape(item["metadata"].get("image/png", {}).get("alt", ""))
        source = f"data:image/png;base64,{data['image/png']}"
        return f'<div class="wide"><img alt="{description}" src="{source}"></div>'
    if "text/html" in data:
        return f'<div class="wide">{data["text/html"]}</div>'
    if "text/markdown" in data:
        return f'<div class="computed">{prose(data["text/markdown"])}</div>'
    return (
        f'<pre class="output">{html.escape(data.get("text/plain") or item.get("text", ""))}</pre>'
    )


def source_code(cell: Any) -> str:
    text = highlight(cell.source, PythonLexer(), HtmlFormatter())
    folded = FOLDED_TAGS.intersection(cell.metadata.get("tags", ()))
    return FOLD_START + text + FOLD_END if folded else text


def render(notebook: Any, code: bool = True) -> str:
    parts = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            parts.append(prose(cell.source))
            continue
        if code:
            parts.append(source_code(cell))
        parts += map(output, cell.get("outputs", []))
    heading = re.match(r"# (.*)", notebook.cells[0].source)
    # A page without code is a report, whose findings come before its contents.
    opening = 1 if code else next((k for k, x in enumerate(parts) if "<h2 " in x), len(parts))
    body = "\n".join([*parts[:opening], contents("".join(parts[opening:])), *parts[opening:]])
    body = body.replace(f"{FOLD_END}\n{FOLD_START}", "")  # neighbours share one fold
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{html.escape(heading[1] if heading else 'dynsub')}</title>\n"
        f"<style>{STYLE}{HtmlFormatter().get_style_defs('.highlight')}</style>\n"
        f"<script>{SCRIPT}</script></head><body>\n"
        '<nav class="pages" aria-label="Pages"></nav>\n'  # navigation.py fills both
        f"<main>\n{body}\n</main>\n"
        '<nav class="turn" aria-label="Previous and next"></nav>\n</body></html>\n'
    )
