"""The paper's claims as checks."""

from dynsub.paper import claims, tables


def test_claims_are_judged_from_the_table_they_are_given():
    paper = tables.published()
    swapped = paper.rename(columns={"better_than": "worse_than", "worse_than": "better_than"})
    verdicts = [
        claims.judge(cells).set_index("claim")["verdict"]["On influence, greedy wins at τ = 100."]
        for cells in (paper, swapped, paper[paper["tau"] > 100])
    ]
    assert verdicts == ["holds", "fails", "not tested"]


def test_the_published_tables_meet_every_condition_that_we_ask_of_ours():
    assert claims.judge(tables.published())["verdict"].tolist() == ["holds"] * 17
