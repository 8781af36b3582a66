"""OPF, the package file of a CADAL e-book (CADAL 2004 §3.1)."""

from cadal_ld.formats import dublin_core
from cadal_ld.formats.xml_nodes import Element, attributes, descendants, name_of
from cadal_ld.model.elements import find_term
from cadal_ld.model.record import Landmark, Record
from cadal_ld.model.text import clean


def is_record(element: Element) -> bool:
    return name_of(element) == "package" and any(name_of(child) == "metadata" for child in element)


def build(package: Element, file: str, position: str) -> Record:
    record = dublin_core.new_record(package, file, position)
    for metadata in descendants(package, "metadata"):
        dublin_core.add_children(record, metadata)
    for meta in descendants(package, "meta"):
        given = attributes(meta)
        name = given.get("name", "meta")
        dublin_core.add_value(record, meta, name, find_term(name), given.get("content", ""))
    # CADAL writes the bookID itself here. In other OPF files this is the XML id of a dc:identifier.
    unique = attributes(package).get("unique-identifier", "")
    points_to = [node for node in descendants(package, "identifier") if attributes(node).get("id") == unique]
    if not points_to and any(char.isdigit() for char in unique):
        record.add("identifier", unique, scheme="bookID")
    for reference in descendants(package, "reference"):
        given = attributes(reference)
        if href := clean(given.get("href", "")).replace("\\", "/"):
            record.guide.append(Landmark(clean(given.get("type", "")).lower(), clean(given.get("title", "")), href))
    return record
