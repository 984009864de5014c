"""The command line. Heavy libraries are imported by the command that needs them."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from dynsub.cli import solve
from dynsub.errors import InputError


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def parser() -> Parser:
    top = Parser(prog="dynsub", description="Subset selection under a budget that changes.")
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    command = commands.add_parser("reproduce", help="run the notebooks, and write their results")
    command.set_defaults(run=reproduce)
    add = command.add_argument
    add("notebooks", nargs="*", metavar="NOTEBOOK", help="such as max_coverage (default: all)")
    add("--profile", help="smoke, quick (default) or paper")
    add("--out", dest="output_dir", metavar="DIR", help="the output folder (default: out)")
    add("--jobs", metavar="N", help="how many cores to use (default: all)")
    add("--seed", metavar="S", help="default: 0")
    add("--scheduler", metavar="ADDRESS", help="send the runs to this Dask scheduler")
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
