"""The shortcut through numpy against the reader that goes line by line."""

import random

import pytest
from readers import arcs_in

from dynsub.base.errors import InputError
from dynsub.formats import fast_path, read_graph_file

NAMES = [
    [str(node) for node in range(40)],
    ["0", "7", "007", "7.0", "1e5", "-1", "+1", "9" * 18, "9" * 19],
    ["a", "Zoë", "李", "NA", "nan", "True", "x-y", "u@v.org", "source", "target", "1"],
]
CHANCES = ["0", "1", "-0", "0.1", "0.30000000000000004", "1e-3", "1.", "0.1234567890123456789"]
ODD_CELLS = ["", "#a", '"a b"', "a b", "1.5", "-1", "50%", "inf", "1e999", "0,5", "\x00", "١", "{}"]


def random_file(rng):
    names, separator = rng.choice(NAMES), rng.choice([" ", "\t", ",", ";", " \t "])
    header = rng.choice(
        ["source target", "target source p", "source target weight", "n source target"]
    )
    chances = {(u, v): rng.choice(CHANCES) for u in names for v in names}
    rows = []
    for number in range(rng.randrange(10, 120)):
        u, v = rng.choices(names, k=2)
        chance = chances[min(u, v), max(u, v)]
        cells = {"source": u, "target": v, "p": chance, "weight": chance, "n": str(number)}
        rows.append([cells[heading] for heading in header.split()])
    for _ in range(rng.choice([0, 0, 1, 3])):
        rng.choice(rows)[rng.randrange(-1, 2)] = rng.choice(ODD_CELLS)
    lines = [separator.join(row) for row in rows]
    heading = separator.join(header.split())
    for _ in range(rng.choice([0, 0, 2])):
        lines.insert(rng.randrange(len(lines)), rng.choice(["", "# note", "lone", heading]))
    lines = [heading] * (rng.random() < 0.6) + lines
    return rng.choice(["\n", "\r\n"]).join(lines) + rng.choice(["\n", ""])


def outcome(path, capsys, **options):
    try:
        graph = read_graph_file(path, **options)
    except InputError as error:
        return str(error)
    return graph.names, repr(arcs_in(graph)), capsys.readouterr().err


@pytest.mark.parametrize("limit", [None, "MOST_NODES", "MOST_ARCS"])
def test_the_shortcut_gives_the_same_graph_notes_and_errors(save, monkeypatch, capsys, limit):
    for module in ("text", "table"):
        monkeypatch.setattr(f"dynsub.formats.{module}.LOOK_AHEAD", 5)
    monkeypatch.setattr("dynsub.formats.text.SMALL_BLOCK", 60)
    monkeypatch.setattr("dynsub.formats.text.LARGE_BLOCK", 400)
    if limit:
        monkeypatch.setattr(f"dynsub.base.graph.{limit}", 35)
    accepted = []

    def watched(*arguments):
        accepted.append(fast_path.add_clean_rows(*arguments))
        return accepted[-1]

    for seed in range(25 if limit else 120):
        rng = random.Random(seed)
        path = save(random_file(rng))
        options = {"weights": rng.random() < 0.5, "undirected": rng.random() < 0.3}
        monkeypatch.setattr("dynsub.formats.edge_list.add_clean_rows", lambda *_: False)
        careful = outcome(path, capsys, **options)
        monkeypatch.setattr("dynsub.formats.edge_list.add_clean_rows", watched)
        assert outcome(path, capsys, **options) == careful, seed
    assert min(accepted.count(True), accepted.count(False)) > 20
