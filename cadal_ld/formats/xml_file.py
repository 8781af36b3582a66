"""Find the records in an XML file of any size, bare or inside a collection, SRU or OAI-PMH reply."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from lxml import etree

from cadal_ld.errors import CadalError
from cadal_ld.formats import charsets, dublin_core, marcxml, opf
from cadal_ld.formats.files import SourceFile
from cadal_ld.formats.xml_nodes import SAFE_PARSING, Element, attributes, descendants, name_of, safe_parser, text_of
from cadal_ld.model.record import CDLS, Pending, Record, unreadable_record

Builder = Callable[[Element, str, str], Record]

_DECLARATION = re.compile(r"^\ufeff?(\s*)(?:<\?\s*xml\s[^>]*>)?")
_RECORD_NAMES = {"record", "package", *dublin_core.CADAL_ROOTS, *dublin_core.OTHER_ROOTS}


class NoRecords(CadalError):
    """Well-formed XML of some other kind."""


def looks_like(head: bytes) -> bool:
    text = head[:400].decode(charsets.wide_encoding(head) or "utf-8", "ignore")
    return text.lstrip("\ufeff \t\r\n").startswith("<")


def _closed_elements(file: SourceFile, encoding: str | None) -> Iterator[Element]:
    parser = etree.XMLPullParser(events=("end",), **SAFE_PARSING)
    with charsets.open_text(file, encoding) as text:
        # The parser is given UTF-8, whatever the declaration says.
        chunk = _DECLARATION.sub(r"\1", text.read(1 << 16), count=1)
        if "<!ENTITY" in chunk:
            raise CadalError("it declares XML entities, which are never expanded. Write their text out.")
        while chunk:
            # An undecodable byte stays invalid, so that the parser reports its line.
            with suppress(etree.XMLSyntaxError):
                parser.feed(chunk.rstrip("\x1a").encode("utf-8", "surrogatepass"))
            yield from (element for _, element in parser.read_events())
            _raise_if_broken(parser)
            chunk = text.read(1 << 16)
        # Closing reports the elements that were left open as if they had ended, so its events are not read.
        with suppress(etree.XMLSyntaxError):
            parser.close()
        _raise_if_broken(parser)


def _raise_if_broken(parser: etree.XMLParser) -> None:
    """Lesser errors, such as an undeclared prefix, cost only the record that they are in."""
    for error in parser.feed_error_log.filter_from_fatals():
        reason = " ".join(error.message.split())
        raise CadalError(f"the XML is not well-formed at line {error.line} ({reason}). Mend it there.")


def _builder(element: Element) -> Builder | None:
    name, parent = name_of(element), element.getparent()
    if parent is not None and (name not in _RECORD_NAMES or name_of(parent) == "package"):
        return None
    if marcxml.is_record(element):
        return marcxml.build
    if opf.is_record(element):
        return opf.build
    return dublin_core.build if dublin_core.is_record(element) else None


def _oai_header(element: Element) -> Element | None:
    """The OAI-PMH header that belongs to this metadata, or to this OAI-PMH record."""
    for node in (element, *element.iterancestors()):
        if name_of(node) == "record" and (header := node.find("{*}header")) is not None:
            return header
    return None


def read(file: SourceFile, encoding: str | None) -> Iterator[Pending]:
    number = 0
    wrappers: set[Element] = set()
    root = ""
    for element in _closed_elements(file, encoding):
        root = name_of(element)
        if element in wrappers:
            continue
        builder = _builder(element)
        header = _oai_header(element) if builder or root == "record" else None
        if builder is None and header is None:
            continue
        number += 1
        position = f"record {number} at line {element.sourceline}"
        harvest_id = "" if header is None else "".join(map(text_of, descendants(header, "identifier"))).strip()
        if header is not None and attributes(header).get("status") == "deleted":
            yield partial(Record, file=file.path, position=position, profile=CDLS, deleted=True, harvest_id=harvest_id)
        elif builder is None:
            yield partial(unreadable_record, file.path, position, "Its metadata is neither Dublin Core nor MARC.")
        elif (entity := next(element.iter(etree.Entity), None)) is not None:
            problem = f"It uses the entity {entity.text}, which is never expanded. Write the character itself."
            yield partial(unreadable_record, file.path, position, problem)
        else:
            data = etree.tostring(element, encoding="utf-8", with_tail=False)
            yield partial(_build, builder, data, harvest_id, file.path, position)
        wrappers = set(element.iterancestors())
        _forget(element)
    if not number:
        raise NoRecords(f"this XML (<{root}>) holds no CADAL, OPF, MARC or Dublin Core record.")


def _build(builder: Builder, data: bytes, harvest_id: str, file: str, position: str) -> Record:
    try:
        element = etree.fromstring(data, safe_parser())
    except etree.XMLSyntaxError as error:
        return unreadable_record(file, position, f"Its XML is not well-formed ({error.msg.partition(', line')[0]}).")
    record = builder(element, file, position)
    record.harvest_id = harvest_id
    return record


def _forget(element: Element) -> None:
    """Drop what has been read, so that memory does not grow with the file."""
    element.clear(keep_tail=True)
    for node in (element, *element.iterancestors()):
        parent = node.getparent()
        while parent is not None and node.getprevious() is not None:
            del parent[0]
