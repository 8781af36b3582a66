import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from rdflib import Graph

import cadal_ld
from cadal_ld.store import query_pool

TITLE = 'SELECT ?title { ?book cadal:bookId "99000012" ; dcterms:title ?title }'
ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"


def get(client, query, accept="*/*"):
    return client.get("/sparql", query_string={"query": query, "format": "stray"}, headers={"Accept": accept})


def test_get_and_both_posts(client):
    responses = [
        get(client, TITLE),
        client.post("/sparql", data={"query": TITLE}),
        client.post("/sparql", data=TITLE, content_type="application/sparql-query; charset=UTF-8"),
    ]
    assert [r.json["results"]["bindings"][0]["title"]["value"] for r in responses] == ["吶喊"] * 3


@pytest.mark.parametrize("accept", ["application/sparql-results+xml", "text/csv", "text/tab-separated-values"])
def test_result_formats(client, accept):
    rows, ask = get(client, TITLE, accept), get(client, "ASK { ?s ?p ?o }", accept)
    assert (rows.mimetype, ask.mimetype) == (accept, accept)
    assert "吶喊" in rows.text
    assert "true" in ask.text


@pytest.mark.parametrize(
    "accept", ["text/turtle", "application/ld+json", "application/n-triples", "application/rdf+xml"]
)
def test_graph_formats(client, accept):
    response = get(client, "CONSTRUCT { [] dc:title ?t } WHERE { ?s dcterms:title ?t }", accept)
    assert (response.mimetype, len(Graph().parse(data=response.data, format=accept))) == (accept, 31)


def test_without_a_query_the_service_is_described(client):
    assert "SPARQL11Query" in Graph().parse(data=client.get("/sparql").data).serialize()


def test_what_cannot_be_answered_says_why(client):
    assert get(client, TITLE, "image/png").status_code == 406
    wrong = get(client, "SELECT ?s\nWHERE { ?s ?p }")
    assert (wrong.status_code, "syntax error at 2:" in wrong.text) == (400, True)


def test_updates_are_refused(client):
    update = "DELETE WHERE { ?s ?p ?o }"
    for response in (
        client.post("/sparql", data={"update": update}),
        client.post("/sparql", data=update, content_type="application/sparql-update"),
        get(client, update),
    ):
        assert response.status_code in (400, 403)
        assert "read-only" in response.text


@pytest.mark.parametrize(
    "keyword",
    ["SERVICE ", "sErViCe SILENT", "SERVICE # comment\n", "\\u0053ERVICE ", "SERV\\U00000049CE ", "?a ?b 1.SERVICE"],
)
def test_service_never_goes_out(client, keyword):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        response = get(
            client, f"SELECT * {{ {keyword}<http://127.0.0.1:{listener.getsockname()[1]}/> {{ ?s ?p ?o }} }}"
        )
        assert response.status_code == 400
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_the_word_service_is_harmless_elsewhere(client):
    query = 'PREFIX service: <urn:service:> SELECT ?service { BIND("SERVICE <x> {}" AS ?service) } # SERVICE'
    assert get(client, query).json["results"]["bindings"][0]["service"]["value"] == "SERVICE <x> {}"


def test_a_runaway_query_is_stopped_and_stalls_nothing(monkeypatch, published_examples):
    monkeypatch.setattr(query_pool, "WORKERS", 1)
    monkeypatch.setattr(query_pool, "SECONDS", 3)
    app = cadal_ld.create_app(published_examples)
    with ThreadPoolExecutor() as threads:
        runaways = [threads.submit(get, app.test_client(), ENDLESS) for _ in range(2)]
        assert app.test_client().get("/resource/99000012.ttl").status_code == 200
        busy, stopped = sorted((runaway.result() for runaway in runaways), key=lambda response: response.status_code)
    assert (busy.status_code, busy.headers["Retry-After"], stopped.status_code) == (503, "5", 504)
    monkeypatch.undo()
    assert get(app.test_client(), TITLE).status_code == 200


def test_a_result_that_is_too_large_is_an_error_and_never_a_part(monkeypatch, client):
    monkeypatch.setattr(query_pool, "MOST_BYTES", 1 << 20)
    for query in ("SELECT * { ?a ?b ?c . ?d ?e ?f }", "CONSTRUCT { ?a ?b ?f } { ?a ?b ?c . ?d ?e ?f }"):
        response = get(client, query)
        assert (response.status_code, "larger than 1 MB" in response.text) == (400, True)
