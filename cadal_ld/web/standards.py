"""The vocabulary and the shapes."""

from flask import Blueprint, Response, abort, render_template

from cadal_ld import bundled
from cadal_ld.model.record import PROFILES
from cadal_ld.rdf import vocabulary
from cadal_ld.rdf.terms import PREFIXES, compact
from cadal_ld.web.card import in_language, vocabulary_index
from cadal_ld.web.negotiation import BY_EXTENSION, HTML, negotiate, respond, respond_rdf

routes = Blueprint("standards", __name__)

_SECTIONS = {
    "rdf:Property": "属性 Properties",
    "rdfs:Class": "类 Classes",
    "skos:Concept": "资源类型 Resource types",
    "skos:ConceptScheme": "词表 Schemes",
    "dcterms:Standard": "著录规范 Profiles",
}


@routes.get("/vocab")
@routes.get(f"/vocab.<any({', '.join([HTML, *BY_EXTENSION])}):extension>")
def vocab(extension: str = "") -> Response:
    extension = extension or negotiate()
    if extension != HTML:
        return respond_rdf(vocabulary.triples(), extension)
    sections: dict[str, list[dict[str, str]]] = {heading: [] for heading in _SECTIONS.values()}
    for iri, said in vocabulary_index().items():
        if heading := _SECTIONS.get(compact(vocabulary.plain(said["rdf:type"][0]))):
            names = said.get("rdfs:label") or said["skos:prefLabel"]
            sections[heading].append(
                {
                    "name": iri.removeprefix(PREFIXES["cadal"]),
                    "zh": in_language(names, "zh"),
                    "en": in_language(names, "en"),
                    "comment": in_language(said.get("rdfs:comment", []), "en"),
                    "clause": in_language(said.get("dcterms:source", []), ""),
                    "wider": compact(in_language(said.get("rdfs:subPropertyOf") or said.get("skos:broader") or [], "")),
                }
            )
    html = render_template("vocab.html", sections=sections, namespace=PREFIXES["cadal"], profiles=PROFILES)
    return respond(html, "text/html")


@routes.get("/shapes/<profile>")
def shapes(profile: str) -> Response:
    if profile not in PROFILES:
        abort(404, f"The profiles are {', '.join(PROFILES)}.")
    return respond((bundled.folder("shapes") / f"{profile}.ttl").read_bytes(), "text/turtle")
