"""The dependency lists, the docs' links, and the package as installed outside the checkout."""

import os
import re
import shutil
import sys
import tomllib
from importlib.util import find_spec
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from support import ROOT, read_tables, reproduce_from_install, run

import dynsub

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_conda_and_binder_get_the_locked_versions_with_jupyterlab_and_no_test_tools():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python.removeprefix("python=") in SpecifierSet(PROJECT["requires-python"])
    assert pip["pip"] == ["-c requirements.lock", "-e .[lab]"]


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [("linux", "x86_64", True), ("linux", "aarch64", False), ("win32", "AMD64", False)],
)
def test_the_tests_need_no_compiler(system, machine, has_wheel):
    wanted = map(Requirement, PROJECT["optional-dependencies"]["test"])
    (peer,) = (x for x in wanted if x.name == "cynetdiff")
    place = {"sys_platform": system, "platform_machine": machine, "python_version": "3.11"}
    assert peer.marker.evaluate(place) == has_wheel


def test_every_workflow_has_limits_and_runs_once_for_a_pull_request():
    for path in (ROOT / ".github" / "workflows").iterdir():
        workflow = yaml.safe_load(path.read_text())
        assert workflow["permissions"] == {"contents": "read"}
        assert workflow[True]["push"] == {"branches": ["main"]}  # YAML reads `on` as true
        assert all("timeout-minutes" in job for job in workflow["jobs"].values())


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == dynsub.__version__


def test_the_commit_hooks_use_the_locked_ruff():
    pin = re.search(r"^ruff==.*", (ROOT / "requirements.lock").read_text(), re.MULTILINE)[0]
    (local,) = yaml.safe_load((ROOT / ".pre-commit-config.yaml").read_text())["repos"]
    assert all(pin in hook["additional_dependencies"] for hook in local["hooks"])


def test_the_lock_file_pins_every_dependency_and_names_no_index():
    lock = (ROOT / "requirements.lock").read_text()
    assert "://" not in lock
    pins = [Requirement(line) for line in lock.splitlines()]
    groups = [PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()]
    for wanted in (Requirement(line) for group in groups for line in group):
        versions = [
            str(pin.specifier).removeprefix("==") for pin in pins if pin.name == wanted.name
        ]
        assert wanted.name == "dynsub" or (
            versions and all(v in wanted.specifier for v in versions)
        )


def test_the_docs_show_the_workflow_that_the_repository_has():
    workflow = (ROOT / ".github" / "workflows" / "notebooks.yml").read_text()
    assert workflow in (ROOT / "docs" / "notebooks.md").read_text("utf-8")


def test_the_files_and_tests_that_the_docs_name_exist():
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("*.py"))
    for page in [*ROOT.glob("*.md"), ROOT / "data" / "README.md", *(ROOT / "docs").glob("*.md")]:
        text = page.read_text("utf-8")
        for target in re.findall(r"\]\((?!http)([^)#]+)", text):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
        for name in re.findall(r"`(test_\w+)`", text):
            assert f"def {name}" in tests, f"{page.name} names {name}"


@pytest.mark.slow
def test_an_install_from_the_git_url_reproduces_without_writing_to_itself(tmp_path):
    """The notebooks' tests do the same with the wheel."""
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    small = "-p cost outdegree -p algorithms GGA,POMCwp -p taus 100 -p runs 2 -p changes 4"
    out = reproduce_from_install(f"git+{ROOT.as_uri()}", tmp_path, "max_coverage", *small.split())
    cells = read_tables(out, ["table2"])
    assert not (out / "table3.csv").exists()
    assert len(cells) == 4 and cells["instance"].nunique() == 2


@pytest.mark.slow
def test_a_clone_that_converts_line_endings_has_the_same_bytes(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    clones = []
    for convert in ("true", "false"):
        clone = tmp_path / convert
        assert not run("git", "clone", "-c", f"core.autocrlf={convert}", ROOT, clone).returncode
        names = run("git", "ls-files", cwd=clone).stdout.splitlines()
        clones.append({name: (clone / name).read_bytes() for name in names})
    assert ".ci/run" in clones[0]
    assert [name for name in clones[0] if clones[0][name] != clones[1][name]] == []


@pytest.mark.skipif(os.name != "posix" or not shutil.which("make"), reason="needs make and sh")
def test_make_recovers_from_an_environment_that_was_left_half_made(tmp_path):
    shutil.copy(ROOT / "Makefile", tmp_path)
    crippled = tmp_path / "python-without-ensurepip"
    crippled.write_text(
        f'#!/bin/sh\n[ "$1" = -c ] && exit\n"{sys.executable}" "$@" --without-pip\nexit 1\n'
    )
    # This one links to our pip, since installing another takes seconds.
    working, pip_folder = tmp_path / "python", Path(find_spec("pip").origin).parent
    working.write_text(
        f'#!/bin/sh\n[ "$1" = -c ] && exec "{sys.executable}" "$@"\n'
        f'"{sys.executable}" "$@" --without-pip && ln -s "{pip_folder}" .venv/lib/*/site-packages\n'
    )
    crippled.chmod(0o755)
    working.chmod(0o755)

    def make(python):
        return run("make", ".venv/pyvenv.cfg", f"PYTHON={python}", cwd=tmp_path).returncode

    assert make(crippled) and (tmp_path / ".venv" / "bin" / "python").exists()
    assert not make(working)
    assert not run(tmp_path / ".venv" / "bin" / "python", "-m", "pip", "--version").returncode
    assert not make("false"), "a working environment is left alone"
