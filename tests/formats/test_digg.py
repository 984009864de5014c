"""The Digg importer, on votes worked out by hand and on cascades with planted probabilities."""

import networkx as nx
import numpy as np
import pytest

from dynsub.base.errors import InputError
from dynsub.formats import read_graph_file
from dynsub.formats.digg import import_digg

FRIENDS = [(0, 9, 2, 1), (1, 9, 2, 3)]
VOTES = [(10, 1, 1), (11, 2, 1), (12, 3, 1), (20, 1, 2)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def write_raw(friends, votes):
    for name, rows, end in (("friends", friends, "\r\n"), ("votes", votes, "\r")):
        with open(name, "w", newline="") as file:
            file.writelines(",".join(f'"{field}"' for field in row) + end for row in rows)


def learn(friends, votes, min_votes=1):
    write_raw(friends, votes)
    import_digg("friends", "votes", "out", min_votes)
    graph = read_graph_file("out")
    names = [int(name) for name in graph.names]
    arcs = zip(graph.sources, graph.targets, graph.probabilities, strict=True)
    return {(names[source], names[target]): chance for source, target, chance in arcs}


def test_arcs_run_from_friend_to_follower_and_both_ways_when_mutual():
    assert learn(FRIENDS, VOTES) == {(1, 2): 0.5, (2, 3): 1, (3, 2): 0}


def test_a_follower_who_voted_first_or_at_once_is_no_trial():
    votes = [*VOTES, (30, 2, 3), (31, 1, 3), (40, 1, 4), (40, 2, 4)]
    assert learn(FRIENDS, votes)[1, 2] == 0.5


def test_only_a_first_vote_counts_and_rare_voters_are_left_out():
    votes = [*VOTES, (5, 2, 7), (1, 3, 1), (25, 1, 1)]
    assert learn(FRIENDS, votes, min_votes=2) == {(1, 2): 0.5}


def planted_and_learned(network, highest, stories=6000):
    """Each story starts at one user. Of those it has reached, the lowest number votes next."""
    generator = np.random.default_rng(0)
    planted = {arc: generator.uniform(0.05, highest) for arc in network.edges}
    votes = []
    for story in range(stories):
        waiting, voted = {int(generator.integers(len(network)))}, set()
        while waiting := waiting - voted:
            voter = min(waiting)
            voted.add(voter)
            votes.append((len(voted), voter, story))
            waiting |= {fan for fan in network[voter] if generator.random() < planted[voter, fan]}
    learned = learn([(0, 1, follower, friend) for friend, follower in planted], votes)
    assert learned.keys() == planted.keys()
    return np.array([(planted[arc], learned[arc]) for arc in planted]).T


def test_planted_probabilities_are_recovered_when_followers_vote_after_all_their_friends():
    # With every arc pointing to a higher number, the order of votes hides which arc succeeded.
    network = nx.DiGraph(sorted(edge) for edge in nx.gnm_random_graph(15, 50, seed=0).edges)
    planted, learned = planted_and_learned(network, highest=0.6)
    # An arc has 400 trials or more, so sampling alone leaves errors of about 0.02.
    assert np.abs(learned - planted).mean() < 0.025
    assert np.abs(learned - planted).max() < 0.08
    assert abs(np.mean(learned - planted)) < 0.01


def test_weak_planted_probabilities_are_recovered_on_a_network_with_cycles():
    network = nx.gnm_random_graph(15, 50, seed=0, directed=True)
    planted, learned = planted_and_learned(network, highest=0.3)
    assert np.abs(learned - planted).mean() < 0.025
    assert np.corrcoef(planted, learned)[0, 1] > 0.9


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("absent", "votes", "out", 1), "absent: cannot be read"),
        (("votes", "friends", "out", 1), "votes, line 1: this looks like the votes file"),
        (("friends", "friends", "out", 1), "friends, line 1: this looks like the friends file"),
        (("friends", "cut", "out", 1), "cut, line 4: .*cut off"),
        (("friends", "damaged", "out", 1), "damaged, line 1: expected the numbers"),
        (("friends", "empty", "out", 1), "empty: the file is empty"),
        (("friends", "votes", "out", 3), "no user has 3 votes, the most is 2"),
        (("friends", "votes", "out", 2), "no friendship joins"),
        (("friends", "votes", "./votes", 1), "one of the input files"),
        (("friends", "votes", ".", 1), "is a folder"),
        (("friends", "votes", "absent/out", 1), "folder does not exist"),
    ],
)
def test_bad_input_is_refused_and_changes_no_file(folder, arguments, cause):
    write_raw(FRIENDS, VOTES)
    (folder / "cut").write_bytes((folder / "votes").read_bytes()[:-2])
    (folder / "damaged").write_bytes(b'"NaN","1","1"\r"11","2","1"\r')
    (folder / "empty").touch()
    (folder / "out").write_text("an earlier result")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    with pytest.raises(InputError, match=cause):
        import_digg(*arguments)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
