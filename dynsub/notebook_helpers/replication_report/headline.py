"""What the variants' verdicts add up to, in words and in one picture."""

import textwrap

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from dynsub.notebook_helpers.replication_report.variants import DEFAULT
from dynsub.paper.claims import CLAIMS, FAILS, HOLDS, PARTLY, UNTESTED

DEPENDS = "depends"
SHADES = {HOLDS: "#8ec6e8", PARTLY: "#fbe3a3", FAILS: "#e8925a", UNTESTED: "#eeeeee"}


def standings(verdicts: pd.DataFrame) -> pd.DataFrame:
    """By claim: whether it holds in full under every variant, under some, or under none."""
    rows = []
    for claim, own in verdicts[verdicts["verdict"] != UNTESTED].groupby("claim", sort=False):
        held = own["verdict"] == HOLDS
        usual = held[own["variant"] == DEFAULT].all()
        others = "; ".join(own["variant"][held != usual])
        if held.all():
            rows.append((claim, HOLDS, ""))
        elif held.any():
            rows.append((claim, DEPENDS, f"holds {'except' if usual else 'only'} with *{others}*"))
        else:
            rows.append(
                (claim, FAILS, f"at best {own['score'].max():.0%} of its conditions are met")
            )
    return pd.DataFrame(rows, columns=["claim", "standing", "reason"])


def counts(verdicts: pd.DataFrame) -> str:
    found = standings(verdicts)["standing"]

    def some(standing: str, verb: str) -> str:
        count = int((found == standing).sum())
        return f"{count} {verb}{'s' * (count == 1)}" if count else f"none {verb}s"

    return (
        f"of {len(found)} claims, {some(HOLDS, 'hold')} under every reading, "
        f"{some(DEPENDS, 'depend')} on a setting or a draw, and {some(FAILS, 'fail')} under all"
    )


def headline(verdicts: pd.DataFrame, by_origin: pd.DataFrame) -> str:
    own, drawn = (by_origin[by_origin["instances"] == x] for x in ("own", "drawn"))
    return (
        f"We ran the paper's experiments under {verdicts['variant'].nunique()} readings of what it "
        f"leaves open: **{counts(verdicts)}.** On the two instances that are the paper's own, "
        f"{counts(own)}. On the four that we had to draw, {counts(drawn)}."
    )


def abstract(verdicts: pd.DataFrame) -> str:
    """The abstract's findings, each by the readings under which all of its claims hold."""
    lines = []
    for finding in dict.fromkeys(claim.in_abstract for claim in CLAIMS if claim.in_abstract):
        own = verdicts[verdicts["claim"].isin(x.says for x in CLAIMS if x.in_abstract == finding)]
        held = (own["verdict"] == HOLDS).groupby(own["variant"]).all()
        line = f"- {finding}. This holds in full under {held.sum()} of {len(held)} readings"
        if not held[DEFAULT]:
            usual = own[own["variant"] == DEFAULT]
            line += f"; our default meets {usual['score'].mean():.0%} of its conditions"
        lines.append(f"{line}.")
    return "\n".join(lines)


def reservations(verdicts: pd.DataFrame) -> str:
    short = standings(verdicts).query("standing != @HOLDS").sort_values("standing", kind="stable")
    lines = [f"- {x.claim} **{x.standing.capitalize()}:** {x.reason}." for x in short.itertuples()]
    return "\n".join(lines) or "Every claim that was tested holds under every reading."


def picture(verdicts: pd.DataFrame, by_origin: pd.DataFrame) -> Figure:
    """Claims by variants, and beside them each claim's standing."""
    claims, variants = (list(verdicts[x].unique()) for x in ("claim", "variant"))
    figure, axis = plt.subplots(figsize=(9.6, 6.2))
    shades = verdicts.pivot(index="claim", columns="variant", values="verdict").loc[
        claims, variants
    ]
    axis.imshow([[to_rgb(SHADES[x]) for x in row] for row in shades.to_numpy()], aspect="auto")
    centred = {"ha": "center", "va": "center", "fontsize": 7}
    for x in verdicts.query("score < 1").itertuples():
        axis.text(variants.index(x.variant), claims.index(x.claim), f"{x.score:.0%}", centred)
    origins = {
        "all instances": verdicts,
        "the paper's own": by_origin[by_origin["instances"] == "own"],
        "drawn by us": by_origin[by_origin["instances"] == "drawn"],
    }
    places = [len(variants) + 0.35 + 1.55 * k for k in range(len(origins))]
    for place, part in zip(places, origins.values(), strict=True):
        for claim, standing, _ in standings(part).itertuples(index=False):
            weight = "normal" if standing == HOLDS else "bold"
            axis.text(place, claims.index(claim), standing, centred, weight=weight)
    axis.hlines([k + 0.5 for k in range(len(claims))], -0.5, len(variants) - 0.5, "white")
    axis.vlines([k + 0.5 for k in range(len(variants))], -0.5, len(claims) - 0.5, "white")
    axis.xaxis.tick_top()
    axis.set_xticks([*range(len(variants)), *places], [*variants, *origins], fontsize=8)
    plt.setp(axis.get_xticklabels(), rotation=50, ha="left", rotation_mode="anchor")
    axis.set_yticks(range(len(claims)), [textwrap.fill(x, 62) for x in claims], fontsize=7.5)
    axis.set(xlim=(-0.5, places[-1] + 0.8), frame_on=False)
    axis.tick_params(length=0)
    keys = [Patch(color=SHADES[x], label=x) for x in SHADES if x in shades.to_numpy()]
    title = "A number is the share of a claim's conditions met."
    figure.legend(handles=keys, loc="upper left", ncols=2, title=title, title_fontsize=8)
    return figure
