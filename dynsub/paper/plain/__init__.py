"""The paper's whole experiment, in slow and plain Python. Start reading here.

The files are best read in this order:

1. `problems.py` has the two objectives and the costs.
2. `greedy.py` has Algorithms 1 and 2.
3. `evolution.py` has what `pomc.py`, `eamc.py` and `nsga2.py` share. Those are Algorithms 3 to 5.
4. `protocol.py` has the budget's walk, the columns of the tables, and the offline error.

Where the paper leaves a setting open, it is a named argument. `dynsub/paper/readings.py` gives the
evidence for each of our choices. The tables are made by compiled code, and the tests hold that code
equal to this. Nothing here uses the rest of dynsub, and nothing here is public interface.

Examples
--------
A small version of a row of Tables 2 and 3:

>>> import networkx as nx
>>> from dynsub.paper.plain import problems, protocol
>>> graph = nx.gnp_random_graph(20, 0.1, seed=1, directed=True)
>>> problem = problems.Problem(20, problems.coverage(graph), problems.outdegree_cost(graph))
>>> walk = protocol.Walk(start=3, low=2, high=5, step=1)
>>> columns = protocol.coverage_columns(walk.step, warm_up=100)
>>> errors = protocol.experiment(
...     problem, walk, columns, columns["NSGA-II100"], tau=20, runs=1, changes=5, baseline=2000
... )
>>> protocol.offline_error(errors["EAMC"][0])
0.8
"""
