"""Records, agents, subjects and series: each IRI, and the documents that describe it."""

import re
from urllib.parse import quote

from flask import Blueprint, Response, abort, redirect, render_template, request
from pyoxigraph import NamedNode
from werkzeug.wrappers import Response as BaseResponse

from cadal_ld.errors import CadalError
from cadal_ld.formats import marc_download
from cadal_ld.model.record import RetainedMarc
from cadal_ld.store.describe import describe
from cadal_ld.web.card import Card
from cadal_ld.web.context import base, local, release
from cadal_ld.web.negotiation import BY_EXTENSION, HTML, negotiate, respond, respond_rdf

routes = Blueprint("things", __name__)

_KINDS = {
    "resource": "书目 Record",
    "agent": "责任者 Agent",
    "subject": "主题 Subject",
    "series": "丛书 Series",
    "scheme": "词表 Scheme",
}
_MARC = {
    "mrc": (marc_download.as_iso2709, "application/marc"),
    "marcxml": (marc_download.as_marcxml, "application/marcxml+xml"),
}


@routes.get(f"/<any({', '.join(_KINDS)}):kind>/<name>")
def thing(kind: str, name: str) -> BaseResponse:
    stem, _, extension = name.rpartition(".")
    if extension not in (HTML, *BY_EXTENSION, *_MARC):
        stem, extension = name, ""
    path = f"{kind}/{quote(stem)}"
    if not next(release().store.quads_for_pattern(NamedNode(base() + path), None, None), None):
        with release().catalogue() as catalogue:
            if kind == "resource" and catalogue.is_withdrawn(stem):
                abort(410, "This record has been withdrawn.")
        abort(404, "Nothing is published at this address.")
    if not extension:
        return redirect(local(f"{path}.{negotiate()}"), 303)
    marc = _retained_marc(stem) if kind == "resource" and extension in (HTML, *_MARC) else None
    if extension in _MARC:
        return _marc_document(marc or abort(404, "No MARC record is retained for this."), extension)
    return _document(kind, path, extension, has_marc=bool(marc))


def _retained_marc(record_id: str) -> RetainedMarc | None:
    with release().catalogue() as catalogue:
        entry = catalogue.entry(record_id)
    return entry.unpack().marc if entry else None


def _marc_document(marc: RetainedMarc, extension: str) -> Response:
    write, media_type = _MARC[extension]
    try:
        return respond(write(marc), media_type)
    except CadalError as error:
        abort(406, str(error))


def _document(kind: str, path: str, extension: str, *, has_marc: bool) -> Response:
    asked = request.args.get("page", "1")
    if not re.fullmatch("[1-9][0-9]{0,6}", asked):
        abort(400, "page is a number from 1.")
    page = int(asked)
    described = describe(release().store, base() + path, base(), page)
    following = local(f"{path}.{extension}?page={page + 1}") if described.more else ""
    if extension == HTML:
        card = Card(base() + path, described.triples)
        html = render_template(
            "thing.html", kind=_KINDS[kind], path=path, card=card, following=following, has_marc=has_marc
        )
        response = respond(html, "text/html")
    else:
        response = respond_rdf(described.triples, extension)
    if following:
        response.headers["Link"] = f'<{following}>; rel="next"'
    return response
