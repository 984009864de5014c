"""GraphML, streamed through expat: unlike networkx's reader, this keeps line numbers and takes
graphs with both directed and undirected edges."""

from collections import defaultdict
from xml.parsers import expat

from dynsub.formats.arcs import Arcs


class GraphML:
    def __init__(self, arcs: Arcs) -> None:
        self.arcs = arcs
        self.line = 0
        self.open: list[tuple[str, dict[str, str], int]] = []
        self.text: list[str] = []
        self.keys: dict[str, str] = {}
        self.defaults: dict[str, str] = {}
        self.values: dict[str, str] = {}
        self.chosen: str | None = None
        self.started = False
        self.namespace = ""
        self.foreign = 0  # how deep we are in another program's elements
        self.node_keys: dict[str, str] = {}
        self.labels: dict[str, dict[str, str]] = defaultdict(dict)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        (namespace, _, tag), file = name.rpartition(" "), self.arcs.file
        self.namespace = self.namespace if self.open else namespace
        inside = self.foreign or (self.open and self.open[-1][0] in ("data", "default"))
        if inside or (namespace not in ("", self.namespace) and "graphdrawing" not in namespace):
            self.foreign += 1
            return
        if not self.open and tag != "graphml":
            raise file.error(f"this is <{tag}>, not GraphML; export GraphML or an edge list")
        if tag == "hyperedge":
            raise file.error("hyperedges are not supported", self.line)
        if tag == "graph" and len(self.open) == 1:
            if self.started:
                raise file.error("a second graph starts here; keep one to a file", self.line)
            self.started = True
            self.chosen = self.arcs.choose_attribute(list(dict.fromkeys(self.keys.values())))
        elif tag == "key":
            key = attributes.get("id", "")
            for kind, keys in (("edge", self.keys), ("node", self.node_keys)):
                if attributes.get("for", "all") in (kind, "all"):
                    keys[key] = attributes.get("attr.name", key)
        elif tag == "node":
            self.arcs.add_node(self.line, attributes.get("id", ""))
        elif tag == "edge":
            self.values = dict(self.defaults)
        self.open.append((tag, attributes, self.line))
        self.text.clear()

    def end(self, _: str) -> None:
        if self.foreign:
            self.foreign -= 1
            return
        tag, attributes, line = self.open.pop()
        owner, parent, _line = self.open[-1] if self.open else ("", {}, 0)
        if tag == "data" and owner == "node" and attributes.get("key") in self.node_keys:
            labels = self.labels[self.node_keys[attributes["key"]]]
            labels[parent.get("id", "")] = "".join(self.text).strip()
        elif tag == "graph" and (declared := attributes.get("parse.edges", "")).isdecimal():
            if len(self.arcs.lines) < int(declared):
                self.arcs.check_count(line, int(declared), len(self.arcs.lines), "edges")
        elif tag == "default" and parent.get("id") in self.keys:
            self.defaults[self.keys[parent["id"]]] = "".join(self.text).strip()
        elif tag == "data" and attributes.get("key") in self.keys:
            self.values[self.keys[attributes["key"]]] = "".join(self.text).strip()
        elif tag == "edge":
            default = "false" if parent.get("edgedefault", "").lower() == "undirected" else "true"
            two_way = attributes.get("directed", default).lower() in ("false", "0")
            source, target = attributes.get("source", ""), attributes.get("target", "")
            probability = None if self.chosen is None else self.values.get(self.chosen)
            self.arcs.add(line, source, target, probability, two_way)


def read_graphml(arcs: Arcs) -> None:
    state, parser = GraphML(arcs), expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler = state.start
    parser.EndElementHandler = state.end
    parser.CharacterDataHandler = lambda text: None if state.foreign else state.text.append(text)
    try:
        for line, text in arcs.file.lines:
            state.line = line
            parser.Parse((text if state.open else text.lstrip()) + "\n")
        parser.Parse("", True)
    except expat.ExpatError as error:
        cause = f"the XML is cut off or malformed ({expat.ErrorString(error.code)})"
        raise arcs.file.error(cause, state.line) from None
    arcs.name_by(state.labels, usual=False)
