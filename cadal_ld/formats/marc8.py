"""MARC-8 text. pymarc decodes it, but loses its place in Chinese text at any stray byte or plain space."""

import re

from pymarc import marc8_to_unicode

_TO_EACC, _TO_LATIN = b"\x1b$1", b"\x1b(B"
_EACC_RUN = re.compile(rb"\x1b\$,?1([^\x1b]*)")
_CHARACTER_OR_SPACE = re.compile(rb"[!-\x7f][ -\x7f]{2}| ")


def _whole_characters(run: re.Match[bytes]) -> bytes:
    pieces = _CHARACTER_OR_SPACE.findall(run[1])
    return _TO_EACC + b"".join(_TO_LATIN + piece + _TO_EACC if piece == b" " else piece for piece in pieces)


def decode(text: bytes) -> str:
    return str(marc8_to_unicode(_EACC_RUN.sub(_whole_characters, text), hide_utf8_warnings=True))
