"""Every public name explains each of its parameters, and has an example that runs."""

import doctest
import inspect
import re

import matplotlib.pyplot as plt
import pytest

import dynsub

MADE_FOR_THE_USER = {"Candidate", "Comparison", "InputError", "Oracle", "Problem"}
INTERNAL = {"Problem.evaluator"}


def callables_of(name):
    """The function or constructor, if users call it, and a class's public methods."""
    public = getattr(dynsub, name)
    if name not in MADE_FOR_THE_USER:
        yield public
    for key, member in vars(public).items() if inspect.isclass(public) else ():
        if inspect.isfunction(member) and key[0] != "_" and f"{name}.{key}" not in INTERNAL:
            yield member


def explained_parameters(docstring):
    """The names in numpydoc's section Parameters that have a type, and text below it."""
    section = re.search(r"^Parameters\n-+\n(.*?)(?=^[\w ]+\n-+$|\Z)", docstring, re.M | re.S)
    entries = re.findall(r"^(\w[\w, ]*) : .+\n +\S", section[1] if section else "", re.M)
    return {name for entry in entries for name in entry.split(", ")}


@pytest.mark.parametrize("name", dynsub.__all__)
def test_the_docstring_explains_just_the_parameters_that_there_are(name):
    assert getattr(dynsub, name).__doc__
    for function in callables_of(name):
        parameters = set(inspect.signature(function).parameters) - {"self"}
        assert explained_parameters(inspect.getdoc(function)) == parameters, function


@pytest.mark.parametrize("name", dynsub.__all__)
def test_the_examples_give_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(getattr(dynsub, name), name, globs={}):
        runner.run(example)
    plt.close("all")
    assert runner.tries and not runner.failures
