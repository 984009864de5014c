"""Families of sets in each form that people hold them, against the mapping that they stand for."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from readers import seeded

import dynsub
from dynsub.base.errors import InputError
from dynsub.formats import sets
from dynsub.formats.pairs import Clues, Listed
from dynsub.formats.set_objects import as_sets

FAMILY = {"A": {"u", "v"}, "B": {"v", "w"}}
FLAGS = pd.DataFrame({"A": [True, True, False], "B": [False, True, True]}, list("uvw"))


def read_sets(path, items=None, priced=()):
    return sets.read_sets(path, Clues(items, priced=Listed(priced)))


def family_of(sets):
    family = {item: set() for item in sets.items}
    for owner, member in zip(sets.owners, sets.members, strict=True):
        family[sets.items[owner]].add(sets.elements[member])
    return family


@pytest.mark.parametrize(
    ("content", "items", "priced"),
    [
        ("A u\nA v\nB v\nB w\nB w\n", None, ""),
        ("Plan, 2031\nzone;site\nu;A\nv;A\nv;B\nw;B\n", None, ""),
        ("shop,street\nA,u\nA,v\nB,v\nB,w\n", None, "AB"),
        ("street,shop\nu,A\nv,A\nv,B\nw,B\n", None, "AB"),
        ("street,shop\nu,A\nv,A\nv,B\nw,B\n", "Shop", ""),
        ("site,zone,km\nA,u,3\nA,v,1\nB,v,2\nB,w,2\nB,NA,\n", None, ""),
        ("site,zone,covered\nA,u,1\nA,v,1\nA,w,0\nB,u,0\nB,v,1\nB,w,1\n", None, ""),
        ("Who serves whom in town\n,u,v,w\nA,x,x,\nB,,x,x\n", "rows", ""),
        ('"u" "v" "w"\n"A" TRUE TRUE FALSE\n"B" FALSE TRUE TRUE\n', "rows", ""),
        ("zone\tA\tB\nu\tyes\tno\nv\tyes\tyes\nw\tno\tyes\n", None, "ABC"),
    ],
)
def test_a_file_gives_the_family_that_its_author_meant(save, content, items, priced):
    assert family_of(read_sets(save(content), items, set(priced))) == FAMILY


def as_pairs(table):
    """An item that covers nothing has a missing element, as after a left join."""
    covered = pd.Series({item: list(row.index[row]) for item, row in table.iterrows()})
    return covered.explode().rename_axis("site").reset_index(name="zone")


FORMS = {
    "pairs": (as_pairs, "pairs"),
    "pairs, elements first": (lambda table: as_pairs(table).iloc[::-1, ::-1], "pairs"),
    "True and False": (lambda table: table, "rows"),
    "ones, by column": (lambda table: table.T.astype(int), "columns"),
    "ones and missing values": (lambda table: table.astype(float).where(table), "rows"),
}


@pytest.mark.parametrize("form", FORMS)
@settings(seeded, max_examples=20)
@given(
    shape=st.tuples(st.integers(2, 5), st.integers(2, 5)),
    names=st.sampled_from([range(5), range(1, 6), ["Zoë", "São Paulo", "a,b", "007", "李"]]),
    seed=st.integers(0, 99),
)
def test_a_frame_and_its_file_give_the_same_family(tmp_path, form, shape, names, seed):
    cells = np.random.default_rng(seed).random(shape) < 0.4
    cells[-1, :2] = True
    table = pd.DataFrame(cells, list(names[: shape[0]]), list(names[: shape[1]]))
    expected = {item: set(row.index[row]) for item, row in table.iterrows()}
    convert, items = FORMS[form]
    assert family_of(as_sets(convert(table), items, None, None, None)) == expected
    convert(table).to_csv(tmp_path / "a")
    as_text = {str(item): set(map(str, covered)) for item, covered in expected.items()}
    assert family_of(read_sets(tmp_path / "a", items)) == as_text


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("site,zones\nA,u v\nB,w\n", "took 'u v' as one element"),
        ("shop,street\nA,u\nB,v\n", "line 1: read as a pair"),
        ("site,zone\nA,u\nB,NA\n", "1 row without an element"),
    ],
)
def test_an_assumption_is_told(save, capsys, content, note):
    read_sets(save(content))
    assert note in capsys.readouterr().err


def test_a_long_list_of_pairs_keeps_numbered_items_and_elements_apart(save):
    pairs = np.random.default_rng(0).integers(0, 90, (6000, 2))
    expected = {str(i): set(map(str, pairs[pairs[:, 0] == i, 1])) for i in range(90)}
    assert family_of(read_sets(save("".join(f"{i} {j}\n" for i, j in pairs)))) == expected


@pytest.mark.parametrize(
    ("content", "items", "cause"),
    [
        (FLAGS.to_csv(), None, r"'u v w' \(--items rows\).*'A B' \(--items columns\)"),
        (",A,B\nu,1,0\nv,2,1\nw,0,1\n", "rows", "line 3: entry '2' is neither"),
        (",A,B\nu,2,0\nv,1,1\nw,0,1\n", "rows", "line 2: entry '2' is neither"),
        (",A,B\nu,1,0\nv,1", "rows", "line 3: expected 3 columns"),
        (",A,A\nu,1,0\nv,1,1\n", "rows", "columns needs a name of its own"),
        ("zone,A,B\nu,3.5,0.2\nv,1.5,9\n", None, "expected pairs, or a table"),
        ("A,u,v\nB,v,w\n", None, "expected pairs, or a table"),
        ("site,zone\nA,u\n,v\n", None, "line 3: an item's name is missing"),
        ("site,zone\nA,u\n", "shop", "not 'shop'"),
        ("site,zone\nA,u\n", "rows", "leave out --items"),
        ("2 3\n9 8 7\n1 2\n3 1 2 3\n", None, "OR-Library"),
        ("p edge 2 1\ne 1 2\n", None, "holds a graph"),
        ("site,zone\n", None, "empty"),
        ("", None, "empty"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(save, content, items, cause):
    with pytest.raises(InputError, match=f"^edges.*{cause}"):
        read_sets(save(content), items)


@seeded
@given(
    st.lists(st.sampled_from([*'012a ,;\t\n\n"#', "site", "zone", "0,1,0\n", "NA"])).map("".join),
    st.sampled_from([None, "rows", "pairs", "a"]),
)
def test_any_content_is_read_or_refused_in_one_line(save, content, items):
    try:
        assert read_sets(save(content), items).items
    except InputError as error:
        assert str(error).startswith("edges") and str(error).isprintable()


@pytest.mark.parametrize(
    ("given", "items"),
    [
        ([{0, 1}, {1, 2}], None),
        ({0: [0, 1, np.nan], 1: (1, 2, None, pd.NA, float("nan"))}, None),
        (FLAGS.T.to_numpy(), None),
        (FLAGS.T.to_numpy().astype(int).tolist(), None),
        (scipy.sparse.csr_array(FLAGS.T.to_numpy()), None),
        (FLAGS.to_numpy(), "columns"),
        ([(0, 0), (0, 1), (1, 1), (1, 2)], "pairs"),
        ([(0, 1), (1, 2)], "rows"),
        (pd.DataFrame({"zones": [[0, 1], [1, 2]], "site": [0, 1]}), "site"),
    ],
)
def test_a_list_or_matrix_is_the_problem_of_its_mapping(given, items):
    expected = dynsub.coverage({0: [0, 1], 1: [1, 2]}, {0: 4, 1: 5}, weights={0: 7, 1: 8, 2: 9})
    found = dynsub.coverage(given, [4, 5], weights=np.array([7, 8, 9]), items=items)
    assert (found.items, found.digest) == (expected.items, expected.digest)


@pytest.mark.parametrize(
    "costs",
    [
        pd.DataFrame({"price": {"B": 0.2, "A": 0.1}}),
        pd.Series({"A": 0.1, "B": 0.2}, dtype="float32"),
    ],
)
@pytest.mark.parametrize("table", [FLAGS, FLAGS.T, FLAGS.reset_index()])
def test_the_costs_names_tell_the_items_and_a_tenth_and_two_fit_three(table, costs):
    answers = dynsub.solve(dynsub.coverage(table, costs), [0.3], "GGA")
    assert answers.values.tolist() == [[0.3, 3, 0.3, ("A", "B")]]


@pytest.mark.parametrize(
    ("given", "options", "cause"),
    [
        (FLAGS, {}, 'items="columns"'),
        (FLAGS.astype(int).reset_index(), {}, 'items="columns"'),
        (FLAGS.to_dict(), {}, 'DataFrame.*items="columns"'),
        (FLAGS.to_dict("list"), {}, 'DataFrame.*items="columns"'),
        (FLAGS.astype(int).to_dict("list"), {}, 'DataFrame.*items="columns"'),
        (np.eye(3), {}, "a graph or a table of sets"),
        (np.full((2, 3), 4.5), {}, "has 4.5"),
        ([(1, 2), (2, 3)], {}, 'items="pairs"'),
        ([(1, 2, 0.5), (2, 3, 0.5)], {}, "networkx"),
        (pd.DataFrame({"site": ["A"], "zones": [[1, 2]]}), {}, 'items="pairs"'),
        (FAMILY, {"items": "rows"}, "not a dict"),
        (FAMILY, {"cost": [1, 2]}, "costs must map names"),
        (FAMILY, {"cost": pd.DataFrame({"site": ["A", "B"], "cost": [1, 2]})}, "set_index"),
    ],
)
def test_a_doubtful_object_is_refused_with_the_right_call(given, options, cause):
    with pytest.raises(InputError, match=cause):
        dynsub.coverage(given, **options)
