"""GML and GEXF, which networkx parses once we have mended what it would refuse or misread."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from xml.etree import ElementTree

import networkx as nx

from dynsub.formats.arcs import Arcs
from dynsub.formats.packed import MOST_AT_ONCE

GEXF = "{http://www.gexf.net/1.2draft}"
MENDS = {
    r"NP\.\w+\((.*?)\)": r"\2",  # networkx writes numpy's floats so, but cannot read them
    r"(\s[-+]?\d+)(?=[eE][-+]?\d)": r"\2.",  # it takes `1e-05` for 1
    r"(\bgraph\s*\[)": r"\2 multigraph 1 ",  # it refuses a repeated edge otherwise
}


def read_gml(arcs: Arcs) -> None:
    text = whole_text(arcs, r"\bnode\s*\[", r"\bedge\s*\[")
    for flaw, mended in MENDS.items():
        text = re.sub(rf'("[^"]*")|{flaw}', partial(unless_quoted, mended), text)
    with explained(arcs, "GML"):
        network = nx.parse_gml([line or " " for line in text.split("\n")], label=None)
    add_network(arcs, network)


def unless_quoted(template: str, match: re.Match[str]) -> str:
    return match[1] or match.expand(template)


def read_gexf(arcs: Arcs) -> None:
    text = whole_text(arcs, r"<node\s", r"<edge\s")
    with explained(arcs, "GEXF"):
        root = ElementTree.fromstring(re.sub(r"^(\s*)<\?xml[^>]*>", r"\1", text))
        for element in root.iter():  # networkx knows only some of the namespaces in use
            element.tag = GEXF + element.tag.rpartition("}")[2]
        for graph in root.findall(f"{GEXF}graph"):
            graph.set("timeformat", "date")  # the one kind of time that networkx leaves unparsed
            default, edges = graph.get("defaultedgetype"), list(graph.iter(f"{GEXF}edge"))
            one_way = [edge.attrib.pop("type", default) == "directed" for edge in edges]
            graph.set("defaultedgetype", "directed" if any(one_way) else "undirected")
            for edge, directed in zip(edges, one_way, strict=True):
                edge.attrib.pop("id", None)
                if not directed and graph.get("defaultedgetype") == "directed":
                    edge.set("type", "mutual")
        network = nx.read_gexf(io.BytesIO(ElementTree.tostring(root)))
    if any("weight" in data for *_, data in network.edges(data=True)):
        network.graph.setdefault("edge_default", {}).setdefault("weight", 1.0)  # GEXF's default
    for kind in ("node", "edge"):
        for group in root.findall(f"{GEXF}graph/{GEXF}{kind}s[@count]"):
            if (count := group.get("count", "")).isdecimal():
                arcs.check_count(0, int(count), len(group.findall(GEXF + kind)), f"{kind}s")
    add_network(arcs, network)


def whole_text(arcs: Arcs, node: str, edge: str) -> str:
    """Checked against the limits. Blank lines stay, so that a parser's line numbers hold."""
    text, last = io.StringIO(), 1
    for line, content in arcs.file.lines:
        text.write("\n" * (line - last) + content)
        last = line
        if text.tell() > MOST_AT_ONCE:
            cause = f"the file passes this format's limit of {MOST_AT_ONCE:,} characters"
            raise arcs.file.error(f"{cause}; export GraphML or an edge list")
    nodes, edges = (sum(1 for _ in re.finditer(x, text.getvalue())) for x in (node, edge))
    arcs.check_size(0, max(nodes, 1), edges)
    return text.getvalue()


@contextmanager
def explained(arcs: Arcs, format: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # on a malformed file, networkx raises errors of any kind
        cause = repr(str(error)[:120])[1:-1]  # on one line
        raise arcs.file.error(f"the {format} is cut off or malformed ({cause})") from None


def add_network(arcs: Arcs, network: nx.Graph) -> None:
    attributes: dict[str, dict[str, str]] = defaultdict(dict)
    for node, data in network.nodes(data=True):
        arcs.add_node(0, str(node))
        for key, value in data.items():
            attributes[key][str(node)] = "" if value is None else str(value)
    defaults = network.graph.get("edge_default")
    defaults = defaults if isinstance(defaults, dict) else {}
    edges = [(str(u), str(v), defaults | data) for u, v, data in network.edges(data=True)]
    chosen = arcs.choose_attribute(list({key: None for *_, data in edges for key in data}))
    arcs.undirected |= not network.is_directed()
    for source, target, data in edges:
        arcs.add(0, source, target, str(data[chosen]) if chosen in data else None)
    arcs.name_by(attributes)
