"""Names as they are written into results, so that they read back as typed, and near matches."""

import difflib
import html
import re
from collections.abc import Callable, Collection, Hashable, Iterable
from functools import reduce
from itertools import islice

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# How two spellings of a name may differ, and what removes that difference.
SPELLINGS: dict[str, Callable[[str], str]] = {
    "being text or a number": str,
    "upper and lower case": str.casefold,
    "a decimal point": lambda name: re.sub(r"\.0+$", "", name),
    "leading zeros": lambda name: name.lstrip("0"),
    "spaces": lambda name: "".join(name.split()),
}


def loosely(name: Hashable) -> str:
    return reduce(lambda text, simplify: simplify(text), SPELLINGS.values(), str(name))


def near_match(name: Hashable, others: Collection[Hashable]) -> str:
    """The end of a message that `name` is missing, with one of `others` that may be meant."""
    spelled = {loosely(other): other for other in others}
    short = list(islice(spelled, 10_000))  # difflib is slow
    if not (
        close := {loosely(name)} & set(spelled)
        or difflib.get_close_matches(loosely(name), short, 1, 0.75)
    ):
        return ""
    other = spelled[min(close)]
    ways = (way for way, same in SPELLINGS.items() if same(str(name)) == same(str(other)))
    return f"; there is {other!r}, which differs in {next(ways, 'spelling')}"


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def name_list(names: Iterable[Hashable]) -> str:
    """Names separated by spaces. A name is quoted if it holds a space or a quote, or if a
    spreadsheet would take the list for a formula."""
    words: list[str] = []
    for name in map(str, names):
        unclear = name.split() != [name] or '"' in name
        words.append(
            quoted(name) if unclear or (not words and name.startswith(FORMULA_STARTS)) else name
        )
    return " ".join(words)


def in_html(name: str) -> str:
    """Jupyter would typeset what stands between two dollar signs, unless a tag parts them."""
    return html.escape(name).replace("$", "<span>$</span>")


def in_prose(name: str) -> str:
    """The name for a sentence or a table's cell in Markdown or HTML, where it shows as typed."""
    marks = r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])"  # within a word, `_` means nothing
    return re.sub(marks, lambda mark: f"&#{ord(mark[0])};", in_html(" ".join(name.split())))


def in_figure(name: str) -> str:
    """The name for matplotlib, which reads `$x$` as a formula and hides a label like `_x`."""
    return re.sub("^_", " _", name.replace("$", r"\$"))


def with_note(name: str, note: str) -> str:
    """An instance's label, with what a reader must know of where it comes from."""
    return f"{name} ({note})" if note else name
