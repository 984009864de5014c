"""Amounts as people write them: one rule for currencies, thousands marks and decimal commas."""

import math
import re

from dynsub.formats.table import NUMBER
from dynsub.formats.text import Line, Source, shown

# Three digits after the mark: one and a quarter, or twelve hundred and fifty?
MAYBE_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")
GROUPED = {
    ",": re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ".": re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
    **{mark: re.compile(rf"[1-9]\d{{0,2}}({mark}\d{{3}})+([.,]\d*)?") for mark in " '’\xa0\u202f"},
}
CURRENCY = re.compile(r"^[$£€¥₹]|[$£€¥₹]$")


def parse_amounts(
    file: Source, what: str, texts: list[Line], separator: str, may_group: bool = True
) -> list[float]:
    """Numbers that are not negative. The clear ones show which marks the file uses.

    Without a currency or `may_group`, `500,480,520` is refused: alone on a line, it may be three.
    """
    signs = {match[0]: line for line, text in texts if (match := CURRENCY.search(text))}
    if len(signs) > 1:
        cause = f"the amounts are in {' and '.join(sorted(signs))}; use one"
        raise file.error(cause, max(signs.values()))
    if signs:
        texts = [(line, CURRENCY.sub("", text).strip()) for line, text in texts]
    for mark, pattern in GROUPED.items():
        grouped = {text for _, text in texts if mark in text and pattern.fullmatch(text)}
        if (signs or may_group) and not all(map(MAYBE_THOUSANDS.fullmatch, grouped)):
            file.found.append(f"{mark!r} marks thousands")
            texts = [(line, x.replace(mark, "") if x in grouped else x) for line, x in texts]
            break
    clear = "".join(text for _, text in texts if not MAYBE_THOUSANDS.fullmatch(text))
    comma, point = "," in clear, "." in clear
    doubtful = {",": point or not comma, ".": (comma or signs or separator == ";") and not point}
    amounts = []
    for line, text in texts:
        if not text:
            raise file.error(f"the {what} is missing", line)
        amount = float(text.replace(",", ".")) if NUMBER.fullmatch(text) else math.nan
        if not math.isfinite(amount):
            advice = "write one a line, like 1250.5, without a unit"
            raise file.error(f"{what} {shown(text)} is not a finite number; {advice}", line)
        if amount < 0:
            raise file.error(f"{what} {text} is negative", line)
        if MAYBE_THOUSANDS.fullmatch(text) and doubtful[text[-4]]:
            whole, fraction = text[:-4], text[-3:]
            advice = f"write {whole}{fraction} or {whole}.{fraction}0"
            raise file.error(f"{what} {text} is ambiguous; {advice}", line)
        amounts.append(amount + 0.0)
    if comma:
        file.found.append("commas are decimal points")
    return amounts
