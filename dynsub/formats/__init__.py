"""Readers for graphs, sets, costs, weights and budgets. See docs/file-formats.md."""

from dynsub.formats.graphs import FORMATS, read_graph_file

__all__ = ["FORMATS", "read_graph_file"]
