"""The elements, refinements and encoding schemes, and the many ways that files spell them."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from cadal_ld import bundled
from cadal_ld.model.text import clean, fold


@dataclass(frozen=True)
class Term:
    term: str
    mapping: str
    property: str
    en: str
    zh: str
    spellings: str


@dataclass(frozen=True)
class Scheme:
    scheme: str
    element: str
    concepts: str
    form: str
    spellings: str


TERMS = {row["term"]: Term(**row) for row in bundled.table("model/elements.tsv")}
SCHEMES = {row["scheme"]: Scheme(**row) for row in bundled.table("model/schemes.tsv")}
_PREFIX = re.compile(r"^\s*(?:dc|dcterms|cadal|mods)\s*[:._]", re.IGNORECASE)


@cache
def _terms_by_spelling() -> dict[str, str]:
    index: dict[str, str] = {}
    for name, term in TERMS.items():
        for spelling in filter(None, [name, name.partition(".")[2], term.zh, *term.spellings.split("|")]):
            index.setdefault(fold(spelling), name)
    return index


@cache
def _schemes_by_spelling() -> dict[str, str]:
    return {
        fold(spelling): name
        for name, scheme in SCHEMES.items()
        for spelling in filter(None, [name, *scheme.spellings.split("|")])
    }


@lru_cache(maxsize=4096)
def find_term(name: str) -> tuple[str, str] | None:
    """The term and scheme that an XML name or a table header stands for: `ISBN` is (`identifier`, `ISBN`)."""
    key = fold(_PREFIX.sub("", name))
    if term := _terms_by_spelling().get(key):
        return term, ""
    if scheme := _schemes_by_spelling().get(key):
        return SCHEMES[scheme].element, scheme
    return None


@lru_cache(maxsize=4096)
def scheme_name(spelling: str) -> str:
    """Our name for an `xsi:type` or the like. A scheme that we do not know keeps its own name."""
    local = clean(spelling.rpartition(":")[2])
    return _schemes_by_spelling().get(fold(local), local)
