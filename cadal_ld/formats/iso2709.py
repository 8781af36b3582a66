"""ISO 2709 files. Lengths and offsets go stale when a file is re-encoded, so the separators decide."""

import re
from collections.abc import Iterator
from functools import partial
from typing import IO

from pymarc import Field, Indicators, Subfield

from cadal_ld.formats import charsets, marc, marc8
from cadal_ld.formats.files import SourceFile
from cadal_ld.model.record import Pending, Record, unreadable_record

END_OF_RECORD, END_OF_FIELD, SUBFIELD = b"\x1d", b"\x1e", b"\x1f"
LEADER = 24
_START = re.compile(rb"\d{5}[ -~][a-z][ -~]{3}22\d{5}[ -~]{7}(?:\w{3}\d{9}){1,9999}\x1e")
_DIRECTORY = re.compile(rb"(?:[ -~]{3}[\d ]{9})+")
_GAP = re.compile(rb"(?:[\s\x00\x1a]|\xef\xbb\xbf)*")
# With no code after it, the byte is damage in the text and starts no subfield.
_STRAY_DELIMITER = re.compile(rb"\x1f(?![!-~])")
# Ten times what the format's five-digit length allows.
_LONGEST = 1_000_000


class BrokenRecord(Exception):
    pass


def looks_like(head: bytes) -> bool:
    return bool(re.search(rb"[ -~]{24}(?:\w{3}\d{9})+\x1e", head[:20_000]))


def read(file: SourceFile, encoding: str | None) -> Iterator[Pending]:
    with file.open() as stream:
        for number, (offset, data) in enumerate(_frames(stream), 1):
            yield partial(build, data, encoding, file.path, f"record {number} at byte {offset}")


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while block := stream.read(1 << 18):
        *whole, rest = (rest + block).split(END_OF_RECORD)
        yield from (chunk + END_OF_RECORD for chunk in whole)
        if len(rest) > _LONGEST:
            yield rest
            rest = b""
    yield rest


def _frames(stream: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    offset = 0
    for chunk in _chunks(stream):
        gap = _GAP.match(chunk)
        starts = [gap.end() if gap else 0]
        if chunk[starts[0] : starts[0] + 5] != b"%05d" % (len(chunk) - starts[0]):
            # A record that lost its end must not take the next one with it.
            starts += [match.start() for match in _START.finditer(chunk, starts[0] + 1)]
        for start, end in zip(starts, [*starts[1:], len(chunk)], strict=True):
            if chunk[start:end].strip(END_OF_RECORD):
                yield offset + start, chunk[start:end]
        offset += len(chunk)


def split(data: bytes) -> list[tuple[str, bytes]]:
    """The tag and bytes of each field, in the order of the directory."""
    directory, *bodies = data[LEADER:].removesuffix(END_OF_RECORD).split(END_OF_FIELD)
    if not bodies or not _DIRECTORY.fullmatch(directory):
        raise BrokenRecord("its leader or directory is damaged")
    entries = [directory[start : start + 12] for start in range(0, len(directory), 12)]
    if not _GAP.fullmatch(bodies[-1]) and not data.endswith(END_OF_RECORD):
        raise BrokenRecord("it is cut off")
    if _GAP.fullmatch(bodies[-1]):
        bodies.pop()
    if len(bodies) != len(entries):
        raise BrokenRecord(f"its directory lists {len(entries)} fields, but it has {len(bodies)}")
    stored_order = sorted(range(len(entries)), key=lambda index: entries[index][7:])
    body_of = dict(zip(stored_order, bodies, strict=True))
    return [(entry[:3].decode(), body_of[index]) for index, entry in enumerate(entries)]


def _encoding(data: bytes, dialect: str) -> str:
    escapes = re.search(rb"\x1b[$(),bgps-]", data)
    guessed = charsets.guess(data)
    if dialect == "MARC21" and (not guessed or (escapes and (data.isascii() or guessed != "utf-8"))):
        return "marc8"
    if not guessed:
        raise BrokenRecord("its text is not UTF-8, GB 18030 or Big5; name its character set with --encoding")
    return guessed


def _texts(body: bytes, encoding: str) -> list[str]:
    """A field's indicators or data, then each subfield with its code in front."""
    if encoding != "marc8":
        return _STRAY_DELIMITER.sub(b"", body).decode(encoding).split("\x1f")
    head, *subfields = _STRAY_DELIMITER.sub(b"", body).split(SUBFIELD)
    return [head.decode(), *(part[:1].decode() + marc8.decode(part[1:]) for part in subfields)]


def decode(raw_fields: list[tuple[str, bytes]], encoding: str) -> list[Field]:
    fields = []
    for tag, body in raw_fields:
        try:
            head, *parts = _texts(body, encoding)
        except UnicodeError:
            raise BrokenRecord(f"field {tag} has bytes that are not {encoding}") from None
        if marc.is_control(tag):
            fields.append(Field(tag, data=head))
        else:
            subfields = [Subfield(part[0], part[1:]) for part in parts if part]
            fields.append(Field(tag, Indicators(*head[:2].ljust(2)), subfields))
    return fields


def build(data: bytes, encoding: str | None, file: str, position: str) -> Record:
    try:
        raw_fields = split(data)
        encoding = encoding or _encoding(data, marc.dialect_of({tag for tag, _ in raw_fields}))
        fields = decode(raw_fields, encoding)
    except BrokenRecord as reason:
        return unreadable_record(file, position, f"This MARC record cannot be read: {reason}. Export it again.")
    return marc.to_record(data[:LEADER].decode("ascii", "replace"), fields, data, encoding, file, position)
