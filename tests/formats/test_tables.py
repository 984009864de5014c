"""Sites, prices and people as users save them: the problem that they meant, or a true refusal."""

import csv
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from readers import seeded

import dynsub
from dynsub.base.errors import InputError
from dynsub.problems.loading import load_problems

SERVES = {"Ayr": {"1", "2"}, "Bath": {"2", "3"}}
PRICES, PEOPLE = {"Ayr": 700, "Bath": 1500}, {"1": 5, "2": 60, "3": 7}
PAIRS = "site,zone\nAyr,1\nAyr,2\nBath,2\nBath,3\n"


def with_column(heading, cells):
    """Every site with every zone. Those of `SERVES` are the rows 1, 2, 5 and 6."""
    pairs = [f"{site},{zone}" for site in SERVES for zone in "123"]
    rows = map(",".join, zip(pairs, cells.split(";" if ";" in cells else ","), strict=True))
    return "\n".join([f"site,zone,{heading}", *rows, ""])


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(sets=PAIRS, cost=None, weights=None, **options):
        for name, text in {"sets": sets, "cost": cost, "weights": weights}.items():
            Path(name).write_text(text or "", "utf-8")
        costs = [Path("cost") if cost else "cardinality"]
        worth = Path("weights") if weights else None
        (problem,) = load_problems("sets", Path("sets"), costs, weights=worth, **options)
        return problem.items, problem.digest

    return load


def meant(serves=SERVES, cost="cardinality", weights=None):
    problem = dynsub.coverage(serves, cost, weights=weights)
    return problem.items, problem.digest


@pytest.mark.parametrize(
    ("sets", "options"),
    [
        (with_column("covered", "Y,Y,N,N,Y,Y"), {}),
        (with_column("covered", "T,T,F,,T,T"), {}),
        (with_column("minutes", "0,10,10.5,NaN,1,3"), {"within": 10}),
        (with_column("m", '0;"1,000.0";"1,200";Inf;1;3'), {"within": 1000}),
        ("site,zone,km\nAyr,1,4\nAyr,2,0\nBath,2,1\nBath,3,9\nBath,NA,\n", {}),
        ("item,element,demand\nAyr,1,5\nAyr,2,60\nBath,2,60\nBath,3,7\n", {}),
        ("site,demand,zone\nAyr,5,1\nAyr,60,2\nBath,60,2\nBath,7,3\n", {}),
        ('"site","zone"\n"Ayr","1"\n"Ayr"," 2"\n"Bath ","2 "\n"Bath","3"\n', {}),
        (PAIRS.replace(",", "|"), {}),
        (PAIRS.replace(",", " | ").partition("\n")[2], {}),
        (PAIRS + '""\n', {}),
    ],
)
def test_a_list_gives_the_pairs_that_count(load, sets, options):
    assert load(sets, **options) == meant()


@pytest.mark.parametrize(
    "cost",
    [
        "site,lat,lon,Yearly cost\nAyr,55.4,-4.6,700\nBath,51.3,-2.3,1500\n",
        "site\tcost\tnotes\nAyr\t700\t\nBath\t1500\tlet\nCrewe\t1\t\n",
        "site\trent\tnotes\nAyr\t700\t\nBath\t1500\tlet\nCrewe\t1\t\n",
        'site,cost\nAyr," $700.00 "\nBath," $1,500.00 "\n',
        "site|cost\nAyr|700\nBath|1500\n",
        '"shop" "rent"\n"1" "Bath" 1500\n"2" "Ayr" 700\n',
        "700,Ayr\n1500,Bath\n",
        "site,cost,notes\nAyr,700,old,\nBath,1500,new,\n",
    ],
)
def test_prices_are_found_among_other_columns(load, cost):
    assert load(cost=cost) == meant(cost=PRICES)


@pytest.mark.parametrize(
    "weights",
    [
        ",zone,people\n1,3,7\n2,1,5\n3,2,60\n",
        ",ward,people\n1,3,7\n2,1,5\n3,2,60\n",
        "row,zone,people\n1,3,7\n2,1,5\n3,2,60\n",
        "GEOID,NAME,population\n1,Old Town,5\n2,Docks,60\n3,Hill,7\n",
        "id,rank,people\n3,1,7\n1,2,5\n2,3,60\n",
        "id,parent,people\n1,2,5\n2,3,60\n3,3,7\n",
    ],
)
def test_the_names_are_in_the_column_that_matches_and_row_numbers_lose(load, weights):
    assert load(weights=weights) == meant(weights=PEOPLE)


def test_pairs_with_flags_are_no_table_where_the_elements_look_like_flags(load):
    assert load("site,zone,covered\nA,x,1\nB,y,1\nC,n,0\n") == meant(
        {"A": {"x"}, "B": {"y"}, "C": []}
    )


def test_a_header_shows_that_a_comma_separates_and_is_no_decimal_point(load):
    found = load("site,zone\nLot 1,u\nLot 2,v\n", "shop,rent\nLot 1,75\nLot 2,50\n")
    assert found == meant({"Lot 1": ["u"], "Lot 2": ["v"]}, {"Lot 1": 75, "Lot 2": 50})


def test_the_heading_of_the_costs_tells_numbered_items_from_numbered_elements(load):
    found = load("ward,depot\n1,2\n2,2\n2,1\n3,2\n", "depot,cost\n1,5\n2,6\n3,7\n")
    assert found == meant({"1": ["2"], "2": ["1", "2", "3"]}, {"1": 5, "2": 6})


def test_a_name_that_another_file_lists_is_no_comment_and_is_not_missing(load):
    serves, prices = {"#4 West": ["NA"], "Ayr": ["EU"]}, {"#4 West": 2, "Ayr": 3}
    files = "site,cost\n#4 West,2\nAyr,3\n", "zone,people\nNA,8\nEU,9\n"
    expected = meant(serves, prices, {"NA": 8, "EU": 9})
    assert load("site,zone\n#4 West,NA\nAyr,EU\n", *files) == expected
    assert load("site,NA,EU\n#4 West,1,0\nAyr,0,1\n", *files) == expected


MARGINS = "site,1,2,3,All\nAyr,1,1,0,1\nBath,0,1,1,1\nAll,1,1,1,1\n"
CLEAN_TABLE = {"sets": "site,1,2,3\nAyr,1,1,0\nBath,0,1,1\n"}
# What was given, the message, and what it then tells the user to change.
ADVICE = [
    (
        {"sets": with_column("covered", "1,1,?,0,1,1")},
        "line 4: 'covered' .*write 1 or 0",
        {"sets": ("?", "0")},
    ),
    (
        {"sets": with_column("reachable", "1,1,0,0,1,1")},
        "line 4: 'reachable' .*head flags `covered`",
        {"sets": ("reachable", "covered")},
    ),
    ({"sets": with_column("min", "4,9,25,31,2,3")}, "every element.*--within", {"within": 9}),
    (
        {"sets": with_column("min", "4,9,,31,2,3")},
        "line 4: 'min' has a gap.*--within",
        {"within": 9},
    ),
    (
        {
            "sets": with_column("a,b", "4,7;9,7;25,7;31,7;2,7;3,7"),
            "within": 9,
        },
        "head it `distance`",
        {"sets": (",a,", ",distance,")},
    ),
    (
        {"sets": "bird,pu,amount\n1,Ayr,4\n2,Ayr,5\n2,Bath,6\n3,Bath,7\n", "items": "pu"},
        "head the elements' column `element`",
        {"sets": ("bird", "element")},
    ),
    ({"sets": MARGINS, "items": "rows"}, "row 'All' sums up the others; remove", CLEAN_TABLE),
    ({"sets": MARGINS.replace("All", "Total"), "items": "rows"}, "'Total' sums up", CLEAN_TABLE),
    ({"sets": MARGINS.replace("1\n", "2\n"), "items": "rows"}, "remove any totals", CLEAN_TABLE),
    (
        {"sets": 'site,zones\nAyr,"[1, 2]"\nBath,"[2, 3]"\n'},
        "a row `item,element`",
        {"sets": PAIRS},
    ),
    ({"sets": "1 2\n2 3 4\n1 4 5 6\n"}, "one set a line is not read", {"sets": PAIRS}),
    (
        {"cost": "site\tcost\nAyr\t700 €\nBath\t1.500 €\n"},
        "line 3: cost 1.500 is ambiguous; write 1500",
        {"cost": ("1.500", "1500")},
    ),
    (
        {"cost": "site,cost,notes\nAyr,700.0,\nBath,1,500.0,\n"},
        "line 3: expected 3 columns but found 4.*quote",
        {"cost": ("1,500.0", '"1,500.0"')},
    ),
    (
        {"cost": "site,staff,rent\nAyr,2,700\nBath,3,1500\n"},
        "head it `cost`",
        {"cost": ("rent", "cost")},
    ),
    (
        {"weights": "a,b,people\n1,3,7\n2,1,5\n3,2,60\n"},
        "'a' or 'b'; head theirs `zone`",
        {"weights": (",b,", ",zone,")},
    ),
    (
        {"weights": ",zone,people\n1,30,7\n2,10,5\n3,20,60\n"},
        "element '1' has no weight",
        {"weights": ("30,7\n2,10,5\n3,20", "3,7\n2,1,5\n3,2")},
    ),
]


@pytest.mark.parametrize(("files", "message", "changes"), ADVICE, ids=range(len(ADVICE)))
def test_a_refusals_advice_works(load, files, message, changes):
    with pytest.raises(InputError, match=message):
        load(**files)
    mended = {x: files[x].replace(*y) if isinstance(y, tuple) else y for x, y in changes.items()}
    cost, weights = (
        PRICES if "cost" in files else "cardinality",
        PEOPLE if "weights" in files else None,
    )
    assert load(**files | mended) == meant(cost=cost, weights=weights)


def test_the_items_that_the_user_names_outrank_the_costs(load):
    with pytest.raises(InputError, match="item 'Ayr' has no cost"):
        load(cost="name,cost\n1,4\n2,4\n3,4\n", items="site")


@pytest.mark.parametrize(
    ("ours", "theirs", "how"),
    [
        ("Ayr", "AYR", "upper and lower case"),
        ("00501", "501", "leading zeros"),
        ("11.0", "11", "a decimal point"),
        ("Old Town", "OldTown", "spaces"),
        ("Bathgate", "Bathgaet", "spelling"),
    ],
)
def test_a_missing_name_shows_its_near_match(load, ours, theirs, how):
    message = re.escape(f"there is '{theirs}', which differs in {how}")
    with pytest.raises(InputError, match=message):
        load(f"zone,{ours},Z\nu,1,0\nv,1,1\n", f"site,cost\n{theirs},1\nZ,2\n", items="columns")
    with pytest.raises(InputError, match=message):
        dynsub.coverage({ours: [1]}, {theirs: 1})


def test_a_clean_file_gets_one_line(load, capsys):
    cost = ",site,town,cost\n0,Ayr,x,$700\n1,Bath,y,$1500\n2,Crewe,z,$4\n"
    load("# by hand\n" + PAIRS, cost, "zone;people\n1;5,5\n2;60\n3;7\n")
    lines = capsys.readouterr().err.splitlines()
    assert [line.partition(":")[0] for line in lines] == ["sets", "weights", "cost"]
    assert lines[0] == "sets: 2 items from 'site', 3 elements from 'zone', 4 pairs"


@pytest.mark.parametrize(("heading", "usual", "odd"), [("km", "2.5", ""), ("covered", "1", "?")])
def test_a_column_is_checked_to_the_end_of_a_long_file(load, heading, usual, odd):
    rows = "".join(f"{row % 7},{row},{usual}\n" for row in range(5000))
    with pytest.raises(InputError, match=f"line 5002: '{heading}'"):
        load(f"site,zone,{heading}\n{rows}1,1,{odd}\n{rows}")


def test_a_frame_follows_the_rules_of_a_file(load):
    load(with_column("x", "4,9,,31,2,3"), within=9)
    frame = pd.read_csv("sets", dtype={"zone": str})
    flags = pd.array([True, True, pd.NA, False, True, True])
    for problem in (
        dynsub.coverage(frame, within=9),
        dynsub.coverage(frame.astype({"x": "Float32"}), within=9),
        dynsub.coverage("sets", within=9),
        dynsub.coverage(frame.iloc[:, :2].assign(covered=flags), items="site"),
    ):
        assert (problem.items, problem.digest) == meant()
    for table, options, cause in (
        (frame, {"items": "pairs"}, "row 3: 'x' has a gap"),
        (frame.fillna(50), {"items": "pairs"}, "every element"),
        (frame.fillna(-1), {"within": 9}, "row 3: distance -1.0 is negative"),
        (frame, {"items": "rows", "within": 9}, "within needs"),
        (pd.crosstab(frame.site[:2], frame.zone, margins=True), {"items": "rows"}, "totals"),
    ):
        with pytest.raises(InputError, match=cause):
            dynsub.coverage(table, **options)


def test_items_and_elements_may_each_be_as_many_as_a_graphs_nodes(load, monkeypatch):
    monkeypatch.setattr("dynsub.base.graph.MOST_NODES", 4)
    rows = [f"s{i},z{i}\n" for i in range(5)]
    assert len(load("site,zone\n" + "".join(rows[:4]))[0]) == 4
    with pytest.raises(InputError, match="9 names, but the limit is 8"):
        load("site,zone\n" + "".join(rows))


SAVERS = {
    "pandas": lambda frame: frame.to_csv(),
    "pandas twice": lambda frame: frame.reset_index(names="Unnamed: 0").to_csv(),
    "no index": lambda frame: frame.to_csv(index=False),
    "write.csv": lambda frame: from_1(frame).to_csv(quoting=csv.QUOTE_NONNUMERIC),
    "write.csv2": lambda frame: from_1(frame).to_csv(sep=";", decimal=",", quoting=csv.QUOTE_ALL),
    "write.table": lambda frame: from_1(frame).to_csv(
        sep=" ", index_label=False, quoting=csv.QUOTE_NONNUMERIC
    ),
    "spreadsheet": lambda frame: "\ufeffOur plan\n\n" + frame.to_csv(sep="\t", index=False),
    "numbered sheet": lambda frame: from_1(frame).to_csv(sep=";", index_label="No."),
}


def from_1(frame):
    return frame.set_axis([str(row + 1) for row in range(len(frame))])


@settings(seeded, max_examples=4)
@given(st.integers(0, 10**6))
def test_a_problem_as_programs_save_it_is_read_the_same_or_refused(load, first):
    read = 0
    for seed in range(first, first + 30):
        rng = np.random.default_rng(seed)
        sites, zones = (
            [f"{prefix}{x}" for x in numbers]
            for prefix, numbers in (
                (rng.choice(["", "", "N "]), rng.permutation(size) + rng.integers(2))
                for size in rng.integers(3, 8, 2)
            )
        )
        serves = {x: set(rng.choice(zones, 2, replace=False).tolist()) for x in sorted(sites)}
        prices, people = ({x: int(rng.integers(1, 9)) for x in side} for side in (sites, zones))
        item, element = [("site", "zone"), ("depot", "ward")][rng.integers(2)]
        tables = [
            pd.DataFrame(
                [(x, y) for x in serves for y in sorted(serves[x])], columns=[item, element]
            ),
            pd.DataFrame(prices.items(), columns=[item, rng.choice(["cost", "rent"])]),
            pd.DataFrame(people.items(), columns=[element, "people"]),
        ]
        texts = []
        for table in tables:
            extras = {
                "rank": rng.permutation(len(table)) + 1,
                "lat": rng.random(len(table)),
                "by": "us",
            }
            table = table.assign(**{x: y for x, y in extras.items() if rng.random() < 0.3})
            table = table.iloc[rng.permutation(len(table)), rng.permutation(table.shape[1])]
            texts.append(SAVERS[rng.choice(list(SAVERS))](table))
        try:
            found = load(*texts)
        except InputError:
            continue
        assert found == meant(serves, prices, people), texts
        read += 1
    assert read >= 10
