"""The command line. Heavy libraries are imported by the command that needs them."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from dynsub import __version__
from dynsub.base.checks import existing_file
from dynsub.base.errors import InputError
from dynsub.cli import solve


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def parser() -> Parser:
    top = Parser(prog="dynsub", description="Subset selection under a budget that changes.")
    top.add_argument("--version", action="version", version=f"dynsub {__version__}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    command = commands.add_parser("paper", help="rerun the paper at full scale, and judge it")
    command.set_defaults(run=paper)
    parts = "table1 to table3, figure1 to figure3, or an instance such as frb30-15/outdegree"
    command.add_argument("parts", nargs="*", metavar="PART", help=f"{parts} (default: all)")
    command.add_argument("--taus", metavar="LIST", help="only these values of tau, as in 100,1000")
    add_run_options(command)

    command = commands.add_parser(
        "check",
        help="compare the numbers in an output folder with the committed ones",
        description="The exit status is 0 if they are equal, 1 if a cell moved or is missing, and "
        "2 if there is nothing to compare, or no reference for the folder's settings.",
    )
    command.set_defaults(run=check)
    command.add_argument("folder", type=path, metavar="DIR", help="an output folder")
    command.add_argument("--against", type=path, metavar="DIR", help="another, as the reference")

    command = commands.add_parser(
        "inputs",
        help="get the random costs and the Digg graph that the paper ran on",
        description="Download the three files, or adopt copies that you have. They are kept in "
        "the folder that DYNSUB_INPUTS names, or else in your data folder.",
    )
    command.set_defaults(run=get_inputs)
    command.add_argument("files", nargs="*", metavar="FILE", help="a copy, under any name")

    command = commands.add_parser("reproduce", help="run the notebooks, and write their results")
    command.set_defaults(run=reproduce)
    add = command.add_argument
    add("notebooks", nargs="*", metavar="NOTEBOOK", help="such as max_coverage (default: all)")
    add("--profile", help="smoke, quick (default) or paper")
    add("--seed", metavar="S", help="default: 0")
    add_run_options(command)
    add(
        "-p",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="a notebook parameter",
    )

    command = commands.add_parser("solve", help="run one algorithm on your graph, and print CSV")
    solve.add_options(command)

    command = commands.add_parser("import-digg", help="learn an edge list from the raw Digg files")
    command.set_defaults(run=import_digg)
    add = command.add_argument
    add("friends", metavar="FRIENDS", help="digg_friends.csv")
    add("votes", metavar="VOTES", help="digg_votes1.csv")
    add("--out", required=True, metavar="FILE", help="the edge list to write")
    return top


def path(given: str) -> Path:
    return Path(os.path.expanduser(given))


def add_run_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--out", dest="output_dir", metavar="DIR", help="the output folder (default: out)")
    add("--jobs", metavar="N", help="how many cores to use (default: all)")
    add("--scheduler", metavar="ADDRESS", help="send the runs to this Dask scheduler")


def paper(options: argparse.Namespace) -> None:
    from dynsub.reproduce.paper import paper

    given = {name: getattr(options, name) for name in ("output_dir", "jobs", "scheduler", "taus")}
    paper({name: x for name, x in given.items() if x is not None}, options.parts)


def check(options: argparse.Namespace) -> None:
    from dynsub.reproduce.check import check

    if faults := check(options.folder, options.against):
        raise RuntimeError(f"cells that moved or are missing: {faults}")


def get_inputs(options: argparse.Namespace) -> None:
    from dynsub.paper import inputs

    for credit in dict.fromkeys(file.credit for file in inputs.FILES.values()):
        print(credit)
    wrong = []
    for name in options.files:
        try:
            print(f"{name} is {inputs.adopt(existing_file('inputs', name)).name}")
        except InputError as error:
            wrong.append(str(error))  # the files after it are adopted all the same
    if not options.files:
        for file in inputs.missing():
            print(f"Downloading {file.address}", flush=True)
            inputs.fetch(file, seconds=120)
    absent = ", ".join(file.name for file in inputs.missing())
    print(f"Still missing: {absent}" if absent else f"All three files are in {inputs.folder()}")
    if wrong:
        raise InputError("; ".join(wrong))


def reproduce(options: argparse.Namespace) -> None:
    from dynsub.reproduce import batch

    parameters = dict(options.p)
    for name in ("profile", "output_dir", "jobs", "seed", "scheduler"):
        if (value := getattr(options, name)) is not None and parameters.setdefault(
            name, value
        ) != value:
            raise InputError(f"{name} is given twice, as {value!r} and as {parameters[name]!r}")
    batch.reproduce(options.notebooks, parameters)


def import_digg(options: argparse.Namespace) -> None:
    from dynsub.formats import digg

    digg.import_digg(options.friends, options.votes, options.out)


def main(arguments: Sequence[str] | None = None) -> int:
    atexit.register(gc.freeze)  # a last collection of numba's objects would only delay the exit
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack the letter τ
    words = list(sys.argv[1:] if arguments is None else arguments)
    if "--budgets" in words[:-1]:  # argparse would take "-5,3" for an option
        at = words.index("--budgets")
        words[at : at + 2] = [f"--budgets={words[at + 1]}"]
    try:
        options = parser().parse_args(words)
        options.run(options)
    except KeyboardInterrupt:
        print("\ndynsub: interrupted; finished runs are kept", file=sys.stderr)
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (InputError, OSError, RuntimeError) as error:
        print(f"dynsub: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0
