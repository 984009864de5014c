"""Cost and budget files."""

import pandas as pd
import pytest

from dynsub.base.errors import InputError
from dynsub.formats.amounts import read_amounts, read_budgets

NAMES = ["007", "7", "Zoë B"]
COSTS = [1.5, 0, 1250]
BUDGETS = [500, 0, 12.5]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "amounts.csv"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("node,cost\n7,0\nZoë B,1250\n007,1.5\n", "utf-8-sig"),
        ("Zoë B,1250\n7,0\n007,1.5\n7,0.0\n", "cp1252"),
        ("Prices, 2024\r\n\r\nNODE;Cost (€)\r\n007;1,5\r\n7;0\r\nZoë B;1250\r\n;\r\n", "cp1252"),
        ("cost\tnode\r1.5\t007\r0\t7\r1250\tZoë B\r", "utf-16"),
        ('# by hand\n007 1,5\n7 0\n"Zoë B" 1250\n', "utf-8"),
        ("007,1.5\n7,0\nZoe\u0308 B,1250\n", "utf-8"),
        ('town,rent\n007,$1.50\n7,$0\nZoë B,"$1,250.00"\nTotal,"$1,251.50"\n', "utf-8"),
        ("007;1,50 €\n7;0 €\nZoë B;1.250,00 €\n", "utf-8"),
        ("007;1,5\n7;0\nZoë B;1\xa0250\n", "utf-8"),
        ("town,rent\n007,1.5\n7,0\nZoë B,1250\n", "utf-8"),
        ("Id,Label,Cost\n007,x,1.5\n7,,0\nZoë B,z,1250\n", "utf-8"),
    ],
)
def test_costs_come_in_the_order_of_the_names(path, text, encoding):
    path.write_bytes(text.encode(encoding))
    assert read_amounts(path, NAMES).tolist() == COSTS


@pytest.mark.parametrize(
    "table",
    [
        pd.Series(COSTS, NAMES),
        pd.Series(COSTS, NAMES, name="cost"),
        pd.DataFrame({"node": NAMES, "cost": COSTS}),
    ],
)
def test_costs_written_by_pandas_are_read(path, table):
    table.to_csv(path)
    assert read_amounts(path, NAMES).tolist() == COSTS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,1\nb,-2\n", "line 2: cost -2 is negative"),
        ("a,inf\nb,2\n", "line 1: cost 'inf' is not a finite number"),
        ("a,1e999\nb,2\n", "line 1: cost '1e999' is not a finite number"),
        ("node,cost\na,\nb,2\n", "line 2: the cost is missing"),
        ("a,1\n", "node 'b' has no cost"),
        ("a,1\nb,1\nc,1\n", "line 3: node 'c' is not in the graph"),
        ("a,1\nb,1\na,2\n", "line 3: node 'a' has two costs"),
        ("a,1,5\nb,2,5\n", "line 1: expected one column of costs"),
        ("a;1.000\nb;20\n", "line 1: cost 1.000 is ambiguous"),
        ("node,cost\n", "empty"),
        ("a,$1\nb,€2\n", "line 2: the amounts are in"),
        ('a,"$1,250"\nb,$2\n', "line 1: cost 1,250 is ambiguous"),
    ],
)
def test_a_bad_cost_is_refused_with_its_node_or_line(path, text, cause):
    path.write_text(text)
    with pytest.raises(InputError, match=f"amounts.csv.*{cause}"):
        read_amounts(path, ["a", "b"])


@pytest.mark.parametrize(
    "text",
    [
        "500\n0\n12.5",
        "Plan for 2025\r\nBUDGET\r\n500\r\n\r\n0\r\n12,5\r\n",
        '# by hand\n"5e2",\n"0",\n"12,5",\n',
        "week,budget\nw1,500\nw2,0\nSubtotal,500\nw3,12.5\nGrand total,512.5\n",
        "month,amount\n203011,500\n203012,0\n203101,12.5\n",
        "month,money\nMay,500\nJune,0\nJuly,12.5\n",
        '"month","amount"\n"1","500"\n"2","0"\n"3","12.5"\n',
        "step;budget\n1;500\n2;0\n3;12,5\n",
        pd.Series(BUDGETS).to_csv(),
        pd.DataFrame({"budget": BUDGETS}).to_csv(),
    ],
)
def test_budgets_keep_their_order(path, text):
    path.write_bytes(text.encode("utf-16"))
    assert read_budgets(path) == BUDGETS


@pytest.mark.parametrize(
    "text", ['day,budget\nMon,"1,250.5"\nTue,"2,000"\n', "budget\n1,250.5\n2,000\n"]
)
def test_budgets_below_a_header_may_group_thousands(path, text):
    path.write_text(text)
    assert read_budgets(path) == [1250.5, 2000]


def test_a_clear_decimal_comma_settles_a_doubtful_one(path):
    path.write_text("1,250\n2,5\n")
    assert read_budgets(path) == [1.25, 2.5]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5\n-1\n", "line 2: budget -1 is negative"),
        ("500\n1,000\n", "line 2: budget 1,000 is ambiguous; write 1000 or 1.0000"),
        ("2,5\n1.000\n", "line 2: budget 1.000 is ambiguous"),
        ("500,480,520\n", "line 1: .*one a line"),
        ("2031,40\n2032,55\n", "line 1: .*a period and its budget"),
        ("week,money\n1,40\n2,55\n3,45\n", "head it `budget`"),
        ("Jahr;Budget\n2030;800\n2031;3.400\n", "line 3: budget 3.400 is ambiguous"),
        ("5OO\n400\n", "line 1: budget '5OO'"),
        ("EUR 500\n400\n", "line 1: budget 'EUR 500'"),
        ("budget\n#DIV/0!\n400\n", "line 2: budget '#DIV/0!'"),
        ("NaN\n400\n", "line 1: budget 'NaN'"),
        ("500\nmore\n", "line 2: budget 'more'"),
        ("month,amount\n203011,\n203012,\n", "line 2: the budget is missing"),
        ("budget\n", "empty"),
    ],
)
def test_a_bad_budget_is_refused_with_its_line(path, text, cause):
    path.write_text(text)
    with pytest.raises(InputError, match=f"amounts.csv.*{cause}"):
        read_budgets(path)


@pytest.mark.parametrize("text", ["1\n" * 4, "day,budget\n" + "a,1\n" * 4])
def test_a_file_of_budgets_has_a_limit(path, monkeypatch, text):
    monkeypatch.setattr("dynsub.formats.amounts.MOST_PERIODS", 3)
    path.write_text(text)
    with pytest.raises(InputError, match="limit of 3 budgets"):
        read_budgets(path)


def test_weights_are_found_among_other_columns_and_may_name_more_elements(path, capsys):
    path.write_text("name,zone,area_km2,people\nMill,a,2,70\nPark,b,9,5\nMoor,c,40,1\n")
    assert read_amounts(path, ["b", "a"], "weight", "element").tolist() == [5, 70]
    assert "unused names: 1, such as 'c'" in capsys.readouterr().err


def test_far_too_many_budgets_are_refused_before_the_end_of_the_file(save, monkeypatch):
    monkeypatch.setattr("dynsub.formats.amounts.MOST_PERIODS", 10)
    with pytest.raises(InputError, match="limit of 10 budgets"):
        read_budgets(save(b"5\n" * 20_000 + b"\x00"))
