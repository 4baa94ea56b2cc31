"""Writes the QuickFIX dictionaries here, from the tags and layouts that the exchange uses."""

from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from phlox.order_entry.fix.message import Version
from phlox.order_entry.fix.orders import layouts
from phlox.order_entry.fix.orders.layouts import Layout, in_version, tags_of
from phlox.order_entry.fix.orders.tags import Tag

HERE = Path(__file__).parent
FILES = {Version.FIX_44: HERE / "phlox-44.xml", Version.FIX_42: HERE / "phlox-42.xml"}
_NOTE = "<!-- What Phlox reads and writes. Written by generate.py: do not edit. -->\n"
_NAMES_IN_42 = {Tag.LastQty: "LastShares", Tag.PositionEffect: "OpenClose"}
_TYPES_IN_42 = {"SEQNUM": "INT"}


def dictionary(version: Version) -> str:
    _, major, minor = version.split(".")
    root = Element("fix", type="FIX", major=major, minor=minor, servicepack="0")
    names, types = (_NAMES_IN_42, _TYPES_IN_42) if version == Version.FIX_42 else ({}, {})
    used: set[Tag] = set()

    def fill(parent: Element, layout: Layout) -> None:
        for tag, is_required in tags_of(layout, version).items():
            used.add(tag)
            kind = "group" if tag in layouts.GROUPS else "field"
            name = names.get(tag, tag.name)
            child = SubElement(parent, kind, name=name, required="NY"[is_required])
            if tag in layouts.GROUPS:
                fill(child, layouts.GROUPS[tag])

    fill(SubElement(root, "header"), layouts.HEADER)
    messages = SubElement(root, "messages")
    everything = layouts.SESSION | layouts.INBOUND | layouts.OUTBOUND
    for type, layout in in_version(everything, version).items():
        category = "admin" if type in layouts.SESSION else "app"
        message = SubElement(messages, "message", name=layout.name, msgtype=type, msgcat=category)
        fill(message, layout)
    fill(SubElement(root, "trailer"), layouts.TRAILER)
    SubElement(root, "components")
    fields = SubElement(root, "fields")
    for tag in sorted(used):
        name, kind = names.get(tag, tag.name), types.get(tag.kind, tag.kind)
        field = SubElement(fields, "field", number=str(int(tag)), name=name, type=kind)
        for value, description in sorted(tag.choices(version).items()):
            SubElement(field, "value", enum=value, description=description)
    indent(root)
    return f"{_NOTE}{tostring(root, encoding='unicode')}\n"


if __name__ == "__main__":
    for each, path in FILES.items():
        path.write_text(dictionary(each))
