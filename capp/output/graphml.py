"""The Part Manufacturing Tree as GraphML."""

from __future__ import annotations

from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from capp.files.text import printable
from capp.output.index import PlanIndex
from capp.output.units import Units

_KEYS = {
    "node": {"name": "string", "class": "string", "requirements": "string", "operations": "string"},
    "edge": {"reason": "string", "binding": "boolean"},
}


def write_graphml(index: PlanIndex, units: Units, path: Path) -> None:
    root = Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    for owner, keys in _KEYS.items():
        for key, kind in keys.items():
            SubElement(root, "key", {"id": key, "for": owner, "attr.name": key, "attr.type": kind})
    graph = SubElement(root, "graph", edgedefault="directed")

    def add(tag: str, values: tuple[str, ...], **attributes: str) -> None:
        element = SubElement(graph, tag, {key: printable(value) for key, value in attributes.items()})
        for key, value in zip(_KEYS[tag], values, strict=True):
            SubElement(element, "data", key=key).text = printable(value)

    for name, feature in index.features.items():
        demands = "; ".join(units.sizes(requirement["text"]) for requirement in index.requirements_on[name])
        operations = " ".join(operation["id"] for operation in index.operations_on[name])
        add("node", (units.sizes(feature["name"]), feature["class"], demands, operations), id=name)
    binding = {(edge["before"], edge["after"]) for edge in index.plan["precedence"]}
    for edge in index.plan["tree"]:
        binds = (edge["before"], edge["after"]) in binding
        add("edge", (edge["reason"], str(binds).lower()), source=edge["before"], target=edge["after"])
    indent(root)
    with path.open("wb") as file:
        ElementTree(root).write(file, encoding="utf-8", xml_declaration=True)
