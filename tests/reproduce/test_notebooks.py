"""The notebooks under plain papermill and under `dynsub reproduce`, and what they write."""

import json
import re
import shutil
import sys

import nbformat
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from jupyter_client import KernelManager
from PIL import Image
from support import (
    DYNSUB,
    ROOT,
    check_tables_against_errors,
    read_tables,
    reproduce_from_install,
    run,
)

from dynsub.algorithms.lineup import NAMES
from dynsub.cli import main
from dynsub.paper.tables import published
from dynsub.reproduce import batch, paper
from dynsub.reproduce.batch import ORDER
from dynsub.reproduce.parameters import DERIVATIONS, REPORT

pytestmark = pytest.mark.slow
on_smoke = pytest.mark.xdist_group("smoke")
PAPERMILL = [sys.executable, "-m", "papermill"]


def papermill(notebook, folder, *parameters):
    words = [word for pair in parameters for word in ("-p", *pair)]
    return run(*PAPERMILL, ROOT / notebook, "done.ipynb", *words, cwd=folder)


# `dynsub paper` at a small scale, where every download fails without touching the network.
# It and its kernels list the modules of ours that they import, in files named after the process.
OFFLINE_PAPER = """
import os, pathlib

spy = pathlib.Path("spy").absolute()
spy.mkdir()
(spy / "sitecustomize.py").write_text(f'''
import os, sys

class Spy:
    def find_spec(name, *_):
        if name.startswith("dynsub"):
            with open(os.path.join({str(spy)!r}, str(os.getpid()) + ".txt"), "a") as file:
                print(name, file=file)

sys.meta_path.insert(0, Spy)
''')
exec((spy / "sitecustomize.py").read_text())
os.environ["PYTHONPATH"] += os.pathsep + str(spy)

import dynsub.cli
from dynsub.paper import inputs
from dynsub.reproduce.paper import paper

def refuse(*_):
    raise ConnectionError

inputs.download, inputs.PAUSES = refuse, ()
paper({"profile": "smoke", "output_dir": "out"})
print("files:", *os.listdir("out"))
pathlib.Path("verdict.html").write_bytes(pathlib.Path("out", "verdict.html").read_bytes())
"""


@pytest.fixture(scope="module")
def smoke(tmp_path_factory):
    """The whole smoke profile, from the wheel, outside the checkout."""
    home = tmp_path_factory.mktemp("home")
    built = run(sys.executable, "-m", "build", "--outdir", home, ROOT)
    assert built.returncode == 0, built.stderr
    return reproduce_from_install(*home.glob("*.whl"), home, REPORT, first=OFFLINE_PAPER)


@on_smoke
def test_the_paper_command_goes_on_without_the_inputs_and_ends_with_what_the_user_came_for(smoke):
    said, _, files = (smoke.parents[1] / "first.txt").read_text("utf-8").partition("files:")
    first, *others = said.splitlines()
    assert "cannot download" in first and "our own substitutes" in first
    bars = {line.split(":")[0] for line in others if "spent" in line}
    assert "the paper" in bars and not {"coverage", "influence"} & bars
    ending = " ".join(said.split())
    assert " ".join((smoke / "headline.txt").read_text("utf-8").split()) in ending
    assert ending.count("all equal") == 3
    assert ending.endswith(f"Open {smoke / 'verdict.html'}")
    assert {"table1.tex", "figure1.pdf", "figure3.pdf", "claims.csv"} <= set(files.split())
    assert not {"report.html", "leaderboard.csv", "verdicts.csv"} & set(files.split())


@on_smoke
def test_a_page_says_how_to_get_the_long_report_until_it_is_there(smoke):
    before, after = ((x / "verdict.html").read_text("utf-8") for x in (smoke.parent, smoke))
    assert "dynsub reproduce replication_report" in before
    assert "to get the long report" not in after and ' href="replication_report.html' in after


@on_smoke
def test_the_paper_command_imports_nothing_that_it_has_no_use_for(smoke):
    processes = [path.read_text().split() for path in (smoke.parent / "spy").glob("*.txt")]
    assert len(processes) == 7  # the command, and the kernels of six notebooks
    # The benchmark graphs are DIMACS files, and so need these readers.
    needless = (
        r"later|tracking|replication_report|formats\.(?!graphs|numbered|arcs|packed|text|table)"
    )
    assert {name for names in processes for name in names if re.search(needless, name)} == set()


@on_smoke
def test_a_part_shares_the_runs_of_the_whole_and_leaves_its_files_alone(
    smoke, tmp_path, monkeypatch, capsys
):
    out = shutil.copytree(smoke, tmp_path / "out")
    before = {path: path.read_bytes() for path in [*out.glob("*.*"), *out.glob("runs/*/*")]}
    monkeypatch.setattr(paper, "available_inputs", lambda: "drawn")
    paper.paper({"profile": "smoke", "output_dir": out, "taus": 1000}, ["frb30-15/outdegree"])
    assert before == {x: x.read_bytes() for x in [*out.glob("*.*"), *out.glob("runs/*/*")]}
    (part,) = (out / "parts").iterdir()
    entry = json.loads((part / "manifest.json").read_text())["notebooks"]["max_coverage"]
    assert entry["runs_computed"] == 0 < entry["runs_from_store"]
    said = capsys.readouterr().out
    row = "instance == 'frb30-15/outdegree' and tau == 1000"
    ours, theirs = read_tables(smoke).query(row), published().query(row)
    for name, *means in zip(ours["algorithm"], ours["mean"], theirs["mean"], strict=True):
        assert re.search(r"{} +{:.2f} ± .* {:.2f} ± ".format(name, *means), said)
    assert "(3 of table2.csv, 3 of table3.csv, 6 of errors.csv): all equal" in said


@on_smoke
def test_the_index_links_every_file_and_no_other(smoke):
    index = (smoke / "README.md").read_text("utf-8")
    files = {path.name for path in smoke.glob("*.*")} - {"README.md"}
    assert set(re.findall(r"\]\((.*?)\)", index)) == files
    assert re.findall(r"\]\((.*?)\)", index.partition("## Other files")[2]) == ["manifest.json"]


@on_smoke
def test_every_file_of_version_one_is_still_written_with_its_columns(smoke):
    released = json.loads((ROOT / "tests" / "fixtures" / "outputs-version-1.json").read_text())
    for name, columns in released.items():
        assert (smoke / name).is_file()
        if columns:
            assert list(pd.read_csv(smoke / name))[: len(columns)] == columns


@on_smoke
def test_the_tables_have_the_published_columns_and_follow_from_the_errors(smoke):
    cells, paper = read_tables(smoke), published()
    assert list(cells)[: len(paper.columns)] == list(paper)
    keys = ["table", "instance", "interval", "number", "algorithm"]
    assert set(cells[keys].itertuples(False)) == set(paper[keys].itertuples(False))
    assert len(cells) == 2 * 2 * 4 * 4 + 4 * 2 * 6
    check_tables_against_errors(smoke)


@on_smoke
def test_more_evaluations_help_and_greedy_ignores_them(smoke):
    means = read_tables(smoke).pivot_table("mean", "algorithm", "tau")
    greedy = means.index.isin(["GGA", "AdGGA"])
    assert (means[100] == means[1000])[greedy].all() and (means[100] > means[1000])[~greedy].all()


@on_smoke
def test_theory_csv_holds_the_theorems_values(smoke):
    theory = pd.read_csv(smoke / "theory.csv")
    assert list(theory) == ["construction", "n", "adgga", "optimum", "ratio", "predicted"]
    knapsack = theory["construction"] == "knapsack"
    assert 0 < knapsack.sum() < len(theory)
    assert theory["adgga"].tolist() == np.where(knapsack, 3.5, 2 * theory["n"] ** 0.5).tolist()


@pytest.mark.parametrize("name", ["figure1", "figure2", "figure3"])
@on_smoke
def test_a_figure_is_saved_in_both_formats_and_is_not_blank(smoke, name):
    assert np.asarray(Image.open(smoke / f"{name}.png").convert("L")).std() > 10
    assert (smoke / f"{name}.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("name", [*ORDER, "report"])
@on_smoke
def test_a_page_needs_no_network_and_its_links_and_formulas_are_whole(smoke, name):
    page = (smoke / f"{name}.html").read_text("utf-8")
    assert "data:image/png" in page and "Profile smoke" in page
    assert "<math" in page or name == "verdict"
    assert not re.search(r'<script src|<link|src="(?!data:)|<mi>\\', page)
    assert "✗" not in page and ("✓" in page or name not in DERIVATIONS)
    assert str(smoke.parents[1]) not in page and str(ROOT) not in page and "Warning" not in page
    for file, anchor in re.findall(r' href="(?!https:)([^"#]*)#?([^"]*)"', page):
        target = (smoke / (file or f"{name}.html")).read_text("utf-8")
        assert not anchor or f'id="{anchor}"' in target


@on_smoke
def test_a_small_run_names_its_stand_in_and_gives_no_verdict(smoke):
    for name in ("report.html", "verdict.html"):
        assert "cannot give a verdict" in (smoke / name).read_text("utf-8")
    assert pd.read_csv(smoke / "variant_errors.csv")["variant"].nunique() > 10
    assert set(read_tables(smoke)["inputs"]) == {"drawn"}
    assert all(
        "stand-in" in (smoke / f"table1{x}").read_text() for x in (".csv", ".tex", "_audited.tex")
    )


@on_smoke
def test_the_leaderboard_has_every_algorithm_and_agrees_with_the_first_run_of_the_tables(smoke):
    board = pd.read_csv(smoke / "leaderboard.csv")
    assert set(board["algorithm"]) == set(NAMES) and board["gap"].min() >= 0
    assert set(board["instance"]) == {"frb30-15/outdegree", "frb35-17/outdegree"}
    others = board[board["origin"] != "the paper"]
    assert set(others["algorithm"]) == {"Tracker", "BPODC", "Greedy+Max"}
    both = board.merge(pd.read_csv(smoke / "errors.csv").query("run == 1"))
    shifts = (both["gap"] - both["error"]).groupby(both["instance"])  # the baseline's own gap
    assert len(both) == 2 * 2 * 6 and shifts.std().max() < 1e-8


@on_smoke
def test_the_manifest_records_every_notebook(smoke):
    manifest = json.loads((smoke / "manifest.json").read_text())
    assert (manifest["format"], manifest["profile"], manifest["seed"]) == (1, "smoke", 0)
    assert set(manifest["notebooks"]) == set(ORDER)
    assert manifest["notebooks"]["replication_report"]["runs_from_store"] > 0
    sums = (ROOT / "data" / "SHA256SUMS").read_text().splitlines()
    assert manifest["data_checksums"] == {name: digest for digest, name in map(str.split, sums)}


@on_smoke
def test_plain_papermill_writes_the_same_tables_and_warns_of_damage_on_the_terminal(
    smoke, tmp_path
):
    parameters = ("profile", "smoke"), ("output_dir", "here"), ("taus", "100,1e3")
    shutil.copytree(smoke / "runs", tmp_path / "here" / "runs")
    for entry in (tmp_path / "here" / "runs").glob("0?/*.npz"):
        entry.write_bytes(b"damaged")
    done = papermill("notebooks/max_coverage.ipynb", tmp_path, *parameters)
    assert done.returncode == 0, done.stderr
    assert re.search(r"warning: runs.0.*npz is damaged", done.stderr)
    assert "damaged" not in (tmp_path / "done.ipynb").read_text("utf-8")
    for name in ("table2.csv", "table3.csv", "table3.tex"):
        assert (tmp_path / "here" / name).read_text() == (smoke / name).read_text()


@pytest.mark.parametrize(
    ("parameter", "message"),
    [(("proflie", "smoke"), "'proflie'; the nearest is 'profile'"), (("runs", "-3"), "runs must")],
)
def test_plain_papermill_stops_at_a_wrong_parameter(tmp_path, parameter, message):
    done = papermill("notebooks/max_coverage.ipynb", tmp_path, parameter)
    assert done.returncode != 0 and message in done.stderr
    assert not (tmp_path / "out").exists()


def test_both_experiments_run_on_a_users_graph_and_keep_its_names_as_text(tmp_path):
    hubs = {0: "007", 33: "<i>Zoë</i> & co"}
    edges = nx.to_pandas_edgelist(nx.relabel_nodes(nx.karate_club_graph(), hubs))
    edges[["source", "target"]].to_csv(tmp_path / "my_club.csv", index=False)
    given = {
        "graph": "my_club.csv",
        "undirected": "true",
        "probability": 0.2,
        "budget_range": "2,4",
    }
    given |= {"cost": "cardinality", "estimator": "literal", "changes": 2, "taus": 50}
    given |= {"algorithms": "GGA,AdGGA,POMC", "overrides": "pomc_drops=false"}
    words = [word for pair in given.items() for word in ("-p", *pair)]
    done = run(*DYNSUB, "reproduce", "--profile", "smoke", *words, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    out = tmp_path / "out"
    cells = read_tables(out, ["table1", "table2"])
    assert set(cells["instance"]) == {"my_club.csv/cardinality"}
    assert set(cells.query("table == 2")["overrides"]) == {"pomc_drops=False"}
    assert cells["walk"].str.endswith("between 2 and 4").all()
    latex = (out / "table2.tex").read_text()
    assert "between 2 and 4" in latex and not list(out.glob("table3*"))
    assert r"my\_club" in latex and r"Settings changed: pomc\_drops=False" in latex
    for name in ("max_coverage", "influence_maximization"):
        page = (out / f"{name}.html").read_text("utf-8")
        assert (
            "007" in page
            and '"&lt;i&gt;Zoë&lt;/i&gt; &amp; co"' in page
            and "between 2 and 4" in page
        )


def test_the_tutorial_runs_and_gives_its_algorithm_a_column(tmp_path):
    done = papermill("docs/tutorial.ipynb", tmp_path, ("runs", 2), ("changes", 4))
    assert done.returncode == 0, done.stderr
    cells = nbformat.read(tmp_path / "done.ipynb", as_version=4).cells
    table, verdicts = [cell.outputs for cell in cells if cell.cell_type == "code"][-2:]
    assert table[-1].data["text/plain"].count("Biased POMC") == 4
    assert "".join(x.text for x in verdicts).count("against POMCwp's") == 4


@pytest.fixture
def false_notebook(tmp_path):
    """A notebook under one of our names, with one true check and one false one."""
    cells = [
        'profile = "quick"\noutput_dir = "out"\nseed = 0\njobs = None',
        "from dynsub.reproduce.display import check\n"
        "from dynsub.reproduce.session import Session\n"
        'session = Session("eamc_pathologies", globals())',
        'check("Two is even.", True)\ncheck("Two is odd.", False)',
        "session.finish()",
    ]
    notebook = nbformat.read(ROOT / "notebooks" / "eamc_pathologies.ipynb", as_version=4)
    notebook.cells = [nbformat.v4.new_code_cell(source) for source in cells]
    notebook.cells[0].metadata.tags = ["parameters"]
    nbformat.write(notebook, tmp_path / "eamc_pathologies.ipynb")
    return tmp_path / "eamc_pathologies.ipynb"


def test_a_false_check_fails_papermill_and_reproduce_once_the_outputs_are_written(
    false_notebook, tmp_path, monkeypatch, capsys
):
    done = papermill(false_notebook, tmp_path)
    assert done.returncode == 1 and "✗ Two is odd." in done.stderr
    assert (tmp_path / "out" / "manifest.json").is_file()
    braces = tmp_path / "{0} {a"  # papermill would take them for fields to fill
    braces.mkdir()
    shutil.copy(false_notebook, braces)
    monkeypatch.setattr(batch, "NOTEBOOKS", braces)
    monkeypatch.setattr("tempfile.tempdir", str(braces))
    assert main(["reproduce", "eamc_pathologies", "--out", str(tmp_path / "again")]) == 1
    said = capsys.readouterr().err
    assert "✗ Two is odd." in said and "Two is even" not in said
    page = (tmp_path / "again" / "eamc_pathologies.html").read_text("utf-8")
    assert "Not so in this run" in page and "FalseChecks" not in page


def test_a_false_check_stops_nothing_where_someone_is_at_the_keyboard(false_notebook, tmp_path):
    source = "\n".join(cell.source for cell in nbformat.read(false_notebook, as_version=4).cells)
    manager = KernelManager(kernel_spec_manager=batch.OwnInterpreter())
    manager.start_kernel(cwd=tmp_path)
    client = manager.blocking_client()
    try:
        client.start_channels()
        client.wait_for_ready(timeout=60)
        reply = client.execute(source, allow_stdin=True, reply=True, timeout=120)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert reply["content"]["status"] == "ok" and (tmp_path / "out" / "manifest.json").is_file()
