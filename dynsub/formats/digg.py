"""From the raw Digg 2009 files to an edge list with cascade probabilities.

The probabilities are learned by the expectation–maximization of Saito, Nakano and Kimura (2008).
Votes have no rounds, so every followed user who voted earlier is a possible cause of a vote.
"""

import os
import re
import sys
from array import array
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from dynsub.base.checks import whole
from dynsub.base.errors import InputError
from dynsub.base.files import write_atomically
from dynsub.formats.table import MOST_TITLE_LINES
from dynsub.formats.text import open_text, shown

COLUMNS = {"friends": ("mutual", "time", "user", "friend"), "votes": ("time", "voter", "story")}
# A row whose first field is damaged still ends in two numbers.
HEADING = re.compile(r'(?!.*\d"?[,;\t]"?\d+\W*$)\W*[^\W\d].*')
TOLERANCE = 1e-5
MOST_ITERATIONS = 500


def import_digg(
    friends: str | Path, votes: str | Path, out: str | Path, min_votes: int = 100
) -> None:
    """Write `source,target,probability` for the users who voted on at least `min_votes` stories.

    An arc runs from the followed friend to the follower.
    """
    min_votes = whole("min_votes", min_votes)
    target = writable(out, friends, votes)
    links, ballots = read_numbers(friends, "friends"), first_votes(read_numbers(votes, "votes"))
    voters, counts = np.unique(ballots[:, 1], return_counts=True)
    users = voters[counts >= min_votes]
    if not len(users):
        raise InputError(
            f"{votes}: no user has {min_votes:,} votes, the most is {counts.max():,}; "
            "is the file cut off?"
        )
    sources, targets = influence_arcs(links, users)
    if not len(sources):
        raise InputError(f"{friends}: no friendship joins two users with {min_votes:,} votes")
    kept = ballots[np.isin(ballots[:, 1], users)]
    kept[:, 1] = np.searchsorted(users, kept[:, 1])
    causes, trials = count_trials(kept, sources, targets, len(users))
    chances, iterations, change = maximize_likelihood(causes, trials)
    rows = map("{},{},{:.6g}\n".format, users[sources], users[targets], chances)
    write_atomically(target, "source,target,probability\n" + "".join(rows))
    print(
        f"{friends}: {len(links):,} friendships\n"
        f"{votes}: {len(ballots):,} distinct votes by {len(voters):,} users, "
        f"of whom {len(users):,} have at least {min_votes:,}\n"
        f"learned in {iterations} iterations; the last moved no probability by over {change:.1e}\n"
        f"{out}: {len(np.union1d(sources, targets)):,} nodes, {len(sources):,} arcs; "
        f"{np.sum(trials == 0):,} arcs had no trial and get probability 0",
        file=sys.stderr,
    )


def read_numbers(path: str | Path, kind: str) -> np.ndarray:
    """The file's rows. A row that is cut off lacks a field or its closing quotation mark."""
    other = "votes" if kind == "friends" else "friends"
    row, expected = row_pattern(kind), ", ".join(COLUMNS[kind])
    numbers = array("q")
    with open_text(path) as file:
        for line, text in file.without_comments():
            if match := row.fullmatch(text):
                numbers.extend(map(int, match.groups()[1::2]))
            elif not numbers and row_pattern(other).fullmatch(text):
                cause = f"this looks like the {other} file; give friends first, then votes"
                raise file.error(cause, line)
            elif not numbers and line <= MOST_TITLE_LINES and HEADING.fullmatch(text):
                file.note(f"passed over the header, and took the columns as {expected}", line)
            else:
                cause = f"expected the numbers {expected}, but found {shown(text)}"
                raise file.error(f"{cause}; is the file cut off or damaged?", line)
        if not numbers:
            raise file.error(f"the file is empty: it has no {kind}")
    return np.asarray(numbers).reshape(-1, len(COLUMNS[kind]))


def row_pattern(kind: str) -> re.Pattern[str]:
    fields = [
        rf'("?)({"[01]" if name == "mutual" else "[0-9]{1,18}"})\{2 * column + 1}'
        for column, name in enumerate(COLUMNS[kind])
    ]
    return re.compile(r"\s*" + r"(?:\s*[,;]\s*|\s+)".join(fields) + r'(?:[\s,;]|"")*')


def first_votes(ballots: np.ndarray) -> np.ndarray:
    """Each voter's earliest vote on each story, sorted by story."""
    ballots = ballots[np.lexsort(ballots.T)]
    return ballots[np.r_[True, np.any(ballots[1:, 1:] != ballots[:-1, 1:], axis=1)]]


def influence_arcs(links: np.ndarray, users: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Distinct arcs from friend to follower, as positions in `users`, sorted by source."""
    links = links[np.isin(links[:, 2:], users).all(axis=1) & (links[:, 2] != links[:, 3])]
    follower, friend = np.searchsorted(users, links[:, 2:]).T
    back = (follower * len(users) + friend)[links[:, 0] == 1]
    return np.divmod(np.union1d(friend * len(users) + follower, back), len(users))


def count_trials(
    ballots: np.ndarray, sources: np.ndarray, targets: np.ndarray, size: int
) -> tuple[csr_array, np.ndarray]:
    """The arcs that may have caused each vote, a row a vote; and how often each arc was tried.

    An arc is tried when its source votes on a story that its target has not voted on yet.
    """
    starts = np.searchsorted(sources, np.arange(size + 1))
    trials = np.zeros(len(sources))
    never = np.iinfo(np.int64).max
    causes, lengths = [], []
    for story in np.split(ballots, np.flatnonzero(np.diff(ballots[:, 2])) + 1):
        times, voters = story[:, 0], story[:, 1]
        voted = np.full(size, never)
        voted[voters] = times
        degrees = starts[voters + 1] - starts[voters]
        arcs = np.repeat(starts[voters + 1] - np.cumsum(degrees), degrees)
        arcs += np.arange(len(arcs))
        tried = arcs[voted[targets[arcs]] > np.repeat(times, degrees)]
        trials[tried] += 1
        followed = tried[voted[targets[tried]] < never]
        causes.append(followed[np.argsort(targets[followed], kind="stable")].astype(np.int32))
        lengths.append(np.unique(targets[followed], return_counts=True)[1])
    entries, rows = np.concatenate(causes), np.r_[0, np.cumsum(np.concatenate(lengths))]
    matrix = (np.ones(len(entries)), entries, rows.astype(np.int32))
    return csr_array(matrix, shape=(len(rows) - 1, len(sources))), trials


def maximize_likelihood(causes: csr_array, trials: np.ndarray) -> tuple[np.ndarray, int, float]:
    """The probabilities, the number of iterations, and the largest change in the last one."""
    chances = np.full(len(trials), 0.5)
    iterations, change = 0, np.inf
    while change > TOLERANCE and iterations < MOST_ITERATIONS:
        with np.errstate(divide="ignore"):  # a certain arc has log(0), which gives a certain vote
            vote_chances = -np.expm1(causes @ np.log1p(-chances))
        successes = chances * (causes.T @ (1 / vote_chances))
        learned = np.minimum(successes / np.maximum(trials, 1), 1)
        iterations, change, chances = iterations + 1, np.abs(learned - chances).max(), learned
    return chances, iterations, change


def writable(out: str | Path, *inputs: str | Path) -> Path:
    """Checked before the slow work starts."""
    target = Path(os.path.realpath(os.path.expanduser(out)))
    if os.path.exists(target) and not target.is_file():
        raise InputError(f"{out}: this is a folder or a device; name a file to write")
    if not os.path.isdir(target.parent) or not os.access(target.parent, os.W_OK):
        raise InputError(f"{out}: its folder does not exist or cannot be written to")
    for path in map(os.path.expanduser, inputs):
        if os.path.exists(target) and os.path.exists(path) and target.samefile(path):
            raise InputError(f"{out}: this is one of the input files; choose another name")
    return target
