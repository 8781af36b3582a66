"""Tell a character set from the bytes, since declarations are often wrong."""

import codecs
import io
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import IO

from cadal_ld.errors import CadalError
from cadal_ld.formats.files import SourceFile

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_NON_ASCII = re.compile(r"[^\x00-\x7f]")
# An accented letter and the one after it can pass for a lone Chinese character. A subfield code is no word.
_IN_A_LATIN_WORD = re.compile(
    r"(?<![^\x00-\x7f])[^\x00-\x7f](?=[a-z])|(?<=[^\x1f][A-Za-z])[^\x00-\x7f](?![^\x00-\x7f])"
)
_RUSSIAN_WORD = re.compile(r"[А-Я](?:[а-я]{2,}|\.)")
_SAMPLE = 32_000
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
#: What `open_text` puts in place of a byte that its encoding does not have.
undecodable = re.compile("[\udc80-\udcff]").search


@lru_cache(maxsize=30_000)
def _is_common(char: str) -> bool:
    """Whether the character is in the first, everyday level of GB 2312 or Big5, or is CJK punctuation."""
    simplified, traditional = char.encode("gb2312", "ignore"), char.encode("big5", "ignore")
    return b"\xb0" <= simplified < b"\xd8" or b"\xa1" <= simplified < b"\xa4" or b"\xa4" <= traditional < b"\xc7"


def _weight(char: str) -> float:
    if _is_common(char):
        return 1
    if "ぁ" <= char <= "ヶ":
        return 0.7  # Big5's commonest characters read as kana in GB 18030, so kana prove less
    return -3 if char == "\ufffd" else -1 if "\ue000" <= char <= "\uf8ff" else 0


def _plausibility(text: str) -> float:
    chars = _NON_ASCII.findall(_RUSSIAN_WORD.sub("字", text))
    return (sum(map(_weight, chars)) - len(_IN_A_LATIN_WORD.findall(text))) / max(len(chars), 1)


def _mixes_alphabets(text: str) -> bool:
    """A few GBK words are valid UTF-8 by chance: 专业 reads as a Hebrew and a Cyrillic letter."""
    if max(text) >= "\u0800":
        return False
    runs = re.findall(r"[^\x00-\xbf\W]{2,}", text)
    scripts = [[unicodedata.name(char, "?").split()[0] for char in run] for run in runs]
    return bool(scripts) and all(any(a != b and "MODIFIER" not in (a, b) for a, b in pairwise(run)) for run in scripts)


def guess(data: bytes) -> str | None:
    """`utf-8`, `gb18030` or `cp950` (Big5); None if the bytes are none of them. Stray bad bytes are allowed."""
    if data.isascii():
        return "utf-8"
    valid = False
    with suppress(UnicodeDecodeError):
        if not _mixes_alphabets(data.decode("utf-8")):
            return "utf-8"
        valid = True
    if not valid:
        chars = _NON_ASCII.findall(data.decode("utf-8", "replace"))
        if chars.count("\ufffd") * 4 <= len(chars):
            return "utf-8"
    scores = {}
    for name in ("gb18030", "cp950"):
        scores[name] = _plausibility(data.decode(name, "replace"))
        if scores[name] == 1:
            return name
    best = max(scores, key=scores.__getitem__)
    return "utf-8" if valid else best if scores[best] >= 0.5 else None


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or, without one, by the zero bytes of ASCII characters."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    line_break = re.search(rb"\n\x00|\x00\n|^<\x00|^\x00<", head)
    if line_break and b"\x1e" not in head:
        zero_is_second = (line_break.start() + line_break[0].index(0)) % 2
        return "utf-16-le" if zero_is_second else "utf-16-be"
    return None


def detect(file: SourceFile) -> str:
    if wide := wide_encoding(file.head):
        return wide
    sample = bytearray()
    with file.open() as stream:
        while len(sample) < _SAMPLE and (line := stream.readline(_SAMPLE)):
            if not line.isascii():
                sample += line
    if name := guess(bytes(sample).removeprefix(codecs.BOM_UTF8)):
        return name
    if declared := _DECLARATION.match(file.head.removeprefix(codecs.BOM_UTF8)):
        with suppress(LookupError, ValueError):
            "".encode(declared[1].decode())
            return declared[1].decode()
    raise CadalError("its text is not UTF-8, UTF-16, GB 18030 or Big5. Name its character set with --encoding.")


def open_text(file: SourceFile, encoding: str | None) -> IO[str]:
    """The file as text without its byte-order mark. See `undecodable` for bytes that do not fit."""
    if encoding == "marc8":
        raise CadalError("only ISO 2709 files can be MARC-8. Leave --encoding out for this file.")
    name = encoding or detect(file)
    stream = file.open()
    if file.head.startswith(codecs.BOM_UTF8):
        stream.read(len(codecs.BOM_UTF8))
    return io.TextIOWrapper(stream, encoding=name, errors="surrogateescape", newline="")
