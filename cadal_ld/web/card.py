"""Triples as a reader sees them: labelled rows of text and links."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache

from pyoxigraph import Literal, Triple

from cadal_ld.meaning import roles
from cadal_ld.meaning.identifiers import web_iri
from cadal_ld.model.elements import TERMS
from cadal_ld.rdf import vocabulary
from cadal_ld.rdf.terms import PREFIXES, compact
from cadal_ld.rdf.vocabulary import plain
from cadal_ld.web.context import base, local

Statements = dict[str, list[object]]

_NAMES = ("dcterms:title", "foaf:name", "skos:prefLabel", "rdfs:label")
_FOREIGN_LABELS = {
    "bibo:isbn13": ("", "ISBN"),
    "bibo:issn": ("", "ISSN"),
    "bibo:doi": ("", "DOI"),
    "foaf:name": ("名称", "Name"),
    "foaf:title": ("职称", "Title"),
    "skos:altLabel": ("别名", "Other name"),
    "skos:prefLabel": ("名称", "Label"),
    "skos:notation": ("分类号", "Class number"),
    "skos:broader": ("上位类", "Broader"),
    "skos:inScheme": ("词表", "Scheme"),
    "dcterms:conformsTo": ("著录规范", "Profile"),
}


@dataclass
class Item:
    text: str
    href: str = ""
    note: str = ""
    language: str = ""
    #: The wider series or classes that lead to it.
    path: list["Item"] = field(default_factory=list)


@dataclass
class Row:
    zh: str
    en: str
    items: list[Item]


def by_subject(triples: Iterable[Triple]) -> dict[str, Statements]:
    index: dict[str, Statements] = {}
    for triple in triples:
        index.setdefault(plain(triple.subject), {}).setdefault(compact(triple.predicate.value), []).append(
            triple.object
        )
    return index


@cache
def vocabulary_index() -> dict[str, Statements]:
    return by_subject(vocabulary.triples())


def in_language(terms: list[object], language: str) -> str:
    """The text in that language, or else any."""
    return plain(min(terms, key=lambda term: getattr(term, "language", None) != language, default=""))


@cache
def _labels() -> dict[str, tuple[str, str]]:
    """The heading of each property that has a row, in the order of the rows."""
    labels: dict[str, tuple[str, str]] = {}
    for term in TERMS.values():
        if term.mapping not in ("degree", "affiliation") or term.term == "degree":
            labels.setdefault("cadal:degree" if term.term == "degree" else term.property, (term.zh, term.en))
    for iri, said in vocabulary_index().items():
        names = said.get("rdfs:label", [])
        labels.setdefault(compact(iri), (in_language(names, "zh"), in_language(names, "en")))
    for shown_elsewhere in ("cadal:year", "cadal:yearEnd", "cadal:birthYear", "cadal:deathYear", "cadal:bookId"):
        del labels[shown_elsewhere]
    return labels | _FOREIGN_LABELS


class Card:
    def __init__(self, iri: str, triples: list[Triple]) -> None:
        self._iri = iri
        self._index = by_subject(triples)
        self._own = self._index[iri]
        self.name = self._name(iri)

    def rows(self) -> list[Row]:
        rows = []
        for predicate, (zh, en) in _labels().items():
            items = [item for item in self._items(predicate) if item.href or item.text != self.name]
            if items:
                rows.append(Row(zh, en, items))
        return rows

    def inbound(self) -> list[Item]:
        """The records, narrower classes and parts that point here."""
        pointing = (
            iri
            for iri, said in self._index.items()
            if any(
                plain(term) == self._iri and not isinstance(term, Literal) for terms in said.values() for term in terms
            )
        )
        return sorted(map(self._link, pointing), key=lambda item: ("/resource/" in item.href, item.text))

    def _items(self, predicate: str) -> list[Item]:
        terms = self._own.get(predicate, [])
        written = self._own.get(predicate.replace("dcterms:", "dc:"), [])
        if predicate in ("dcterms:date", "dcterms:format", "dcterms:language"):
            return [self._item(term) for term in written]
        items = [self._item(term) for term in terms]
        if predicate in ("dcterms:creator", "dcterms:contributor", "dcterms:publisher", "dcterms:type"):
            # The text as written is shown too, where it says more than the links do.
            return items + [
                Item("", note=plain(t)) if items else self._item(t) for t in written if self._adds(t, terms)
            ]
        return items

    def _adds(self, written: object, linked: list[object]) -> bool:
        names = (self._index.get(plain(term), {}).get(name, []) for term in linked for name in _NAMES)
        return all(plain(written) != plain(name) for some in names for name in some)

    def _item(self, term: object) -> Item:
        if isinstance(term, Literal):
            return Item(term.value, web_iri(term.value), language=term.language or "")
        iri = plain(term)
        if iri.startswith(f"{self._iri}#"):
            said = self._index.get(iri, {})
            texts = [plain(t) for terms in said.values() for t in terms if isinstance(t, Literal)]
            download = "".join(map(plain, said.get("dcat:downloadURL", [])))
            return Item(" · ".join(texts), download and self._href(download))
        item = self._link(iri)
        item.note = ", ".join(
            roles.LABELS.get(code, code)
            for predicate, terms in self._own.items()
            if (code := predicate.removeprefix("relators:")) != predicate and term in terms
        )
        while wider := self._wider(iri):
            item.path.insert(0, self._link(wider))
            iri = wider
        return item

    def _wider(self, iri: str) -> str:
        said = self._index.get(iri, {}) if iri.startswith((f"{base()}subject/", f"{base()}series/")) else {}
        return plain(next(iter(said.get("skos:broader") or said.get("dcterms:isPartOf") or []), ""))

    def _link(self, iri: str) -> Item:
        return Item(self._name(iri), self._href(iri))

    def _href(self, iri: str) -> str:
        if iri.startswith(base()):
            path = iri.removeprefix(base())
            return local(path) if iri in self._index or path.endswith(".mrc") else ""
        if iri.startswith(PREFIXES["cadal"]):
            return local("vocab#" + iri.removeprefix(PREFIXES["cadal"]))
        return web_iri(iri)

    def _name(self, iri: str) -> str:
        said = self._index.get(iri) or vocabulary_index().get(iri, {})
        name = next((in_language(said[predicate], "zh") for predicate in _NAMES if predicate in said), "")
        era = in_language(said.get("cadal:dynasty") or said.get("cadal:nationality") or [], "")
        parts = [in_language(said.get("skos:notation", []), ""), era and f"({era})", name]
        return " ".join(filter(None, parts)) or compact(iri).removeprefix(base())
