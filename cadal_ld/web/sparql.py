"""The read-only SPARQL endpoint."""

import json

from flask import Blueprint, Response, abort, render_template, request
from pyoxigraph import QueryResultsFormat
from werkzeug.exceptions import ServiceUnavailable

from cadal_ld.errors import CadalError
from cadal_ld.rdf.syntaxes import SYNTAXES, parse_ntriples
from cadal_ld.store.query_pool import Answer, Busy, Stopped
from cadal_ld.store.sparql import UPDATES_REFUSED
from cadal_ld.web.context import base, release, site
from cadal_ld.web.negotiation import BY_EXTENSION, GRAPH_TYPES, HTML, best, negotiate, respond_rdf

routes = Blueprint("sparql", __name__)

_JSON, _XML = QueryResultsFormat.JSON.media_type, QueryResultsFormat.XML.media_type
_RESULTS_TYPES = {name: name for name in (_JSON, _XML, "text/csv", "text/tab-separated-values")} | {
    "application/json": _JSON,
    "application/xml": _XML,
}
_SD = "http://www.w3.org/ns/sparql-service-description#"
_ROWS_ON_PAGE = 1000
_EXAMPLE = """SELECT ?book ?title ?author ?year WHERE {
  ?book dcterms:title ?title .
  OPTIONAL { ?book dcterms:creator/foaf:name ?author }
  OPTIONAL { ?book cadal:year ?year }
}
LIMIT 50"""


@routes.route("/sparql", methods=["GET", "POST"])
def endpoint() -> Response:
    query = _query()
    if best(_RESULTS_TYPES | GRAPH_TYPES | {"text/html": HTML}) == HTML:
        return _page(query)
    if not query:
        return _service_description() if request.method != "POST" else abort(400, "The request has no query.")
    results_type, extension = best(_RESULTS_TYPES), best(GRAPH_TYPES)
    syntax = BY_EXTENSION[extension] if extension else None
    try:
        answer = _ask(query, results_type, syntax.name if syntax else None)
    except CadalError as error:
        abort(400, str(error))
    media_type = (syntax.media_type if syntax else None) if answer.is_graph else results_type
    if not media_type:
        offers = list(GRAPH_TYPES if answer.is_graph else _RESULTS_TYPES)[:4]
        abort(406, f"The result of this query is available as {', '.join(offers)}.")
    return Response(answer.body, mimetype=media_type)


def _query() -> str:
    if "update" in request.values or request.mimetype == "application/sparql-update":
        abort(403, UPDATES_REFUSED)
    if request.method == "POST" and request.mimetype == "application/sparql-query":
        return request.get_data(as_text=True).strip()
    return request.values.get("query", "").strip()


def _ask(query: str, results_type: str | None, graph_syntax: str | None) -> Answer:
    try:
        return site().queries.ask(release(), query, results_type, graph_syntax)
    except Busy:
        raise ServiceUnavailable("Too many queries are running. Try again shortly.", retry_after=5) from None
    except Stopped as reason:
        abort(504, str(reason))


def _page(query: str) -> Response:
    shown: dict[str, object] = {}
    try:
        if query:
            answer = _ask(query, _JSON, "turtle")
            shown = {"turtle": answer.body.decode()} if answer.is_graph else {"result": json.loads(answer.body)}
    except CadalError as error:
        shown = {"error": str(error)}
    html = render_template("sparql.html", query=query or _EXAMPLE, most_rows=_ROWS_ON_PAGE, **shown)
    return Response(html, 400 if "error" in shown else 200)


def _service_description() -> Response:
    node = f"<{base()}sparql>"
    formats = [syntax.format.iri for syntax in SYNTAXES.values()] + [
        known.iri for name in list(_RESULTS_TYPES)[:4] if (known := QueryResultsFormat.from_media_type(name))
    ]
    lines = [
        f"{node} <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{_SD}Service> .",
        f"{node} <{_SD}endpoint> {node} .",
        f"{node} <{_SD}supportedLanguage> <{_SD}SPARQL11Query> .",
        *(f"{node} <{_SD}resultFormat> <{iri}> ." for iri in formats),
    ]
    extension = negotiate()
    return _page("") if extension == HTML else respond_rdf(parse_ntriples(lines), extension)
