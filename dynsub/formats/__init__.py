"""Readers for the user's graph, cost and budget files. See docs/file-formats.md."""

from dynsub.formats.amounts import read_budgets, read_costs
from dynsub.formats.graphs import read_graph

__all__ = ["read_budgets", "read_costs", "read_graph"]
