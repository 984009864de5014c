"""What the tests of the graph readers share."""

from hypothesis import HealthCheck, settings

from dynsub.formats import read_graph_file

seeded = settings(
    derandomize=True,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


def arcs_in(graph):
    chances = [None] * len(graph.sources) if graph.probabilities is None else graph.probabilities
    ends = zip(graph.sources, graph.targets, chances, strict=True)
    return {(graph.names[source], graph.names[target]): chance for source, target, chance in ends}


def arcs_of(path, **options):
    return arcs_in(read_graph_file(path, **options))


def both_ways(arcs):
    return arcs | {(target, source): chance for (source, target), chance in arcs.items()}
