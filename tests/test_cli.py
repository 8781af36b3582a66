import csv
import gzip
import json
import os
import socket
import subprocess
import sys
from urllib.request import urlopen

import pytest
from rdflib import Graph, URIRef
from rdflib.namespace import SH
from support import COMMAND, EXAMPLES, cli, collection, dc, graph_of, serving, summary_of, titles_by_id, values

TITLE = 'SELECT ?title { ?book cadal:bookId "99000012" ; dcterms:title ?title }'


@pytest.fixture
def one_bad(write):
    return write("books.xml", collection(dc(), dc(title=None, identifier="06000002", date="=cmd|<b>")))


def test_a_record_without_a_title_is_held_back_and_the_others_are_published(one_bad, pub):
    result = cli("publish", one_bad, "--into", pub)
    assert (result.exit_code, result.stdout, list(titles_by_id(pub))) == (1, "", ["06000001"])
    (line,) = (line for line in result.stderr.splitlines() if "no title" in line)
    assert all(word in line for word in ("books.xml", "record 2", "06000002", ": title:", "CADAL 2004 §3.4.3 (1)"))
    assert "Read 2 records: 1 accepted, 1 held back" in result.stderr


@pytest.mark.parametrize(
    "command", [["publish"], ["validate"], ["convert", "--to", "turtle"], ["serve", "--port", "0"]]
)
@pytest.mark.parametrize(
    "content",
    [b"", b"Dear Sir,\nthank you.\n", b"\x89PNG\r\n\x1a\n\0\0", bytes(range(256)) * 9, b"<html><p>x</p></html>",
     b"<a><b>", b"PK\x03\x04junk", b"\x1f\x8bjunk", gzip.compress(b"\0"), b'{"title": "x"}', b"\xff\xfe\x00\xd8a",
     None],
    ids=range(12),
)  # fmt: skip
def test_what_is_no_catalogue_data_gets_one_line_and_status_2(monkeypatch, write, tmp_path, command, content):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    result = cli(*command, "odd.dat" if content is None else write("odd.dat", content))
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert "odd.dat" in result.stderr
    assert not (tmp_path / "pub").exists()


@pytest.mark.parametrize(
    "flags",
    [["--base-uri", "example.org"], ["--base-uri", "http://a/b#"], ["--default", "colour=red"], ["--default", "type"],
     ["--column", "a=b"], ["--encoding", "klingon"], ["--encoding", "hex"], ["--report", "r.pdf"],
     ["--report", "no/such/r.csv"], ["--jobs", "0"], ["--profile", "x"]],
)  # fmt: skip
def test_wrong_usage_is_status_2(pub, flags):
    assert (cli("publish", EXAMPLES, "--into", pub, *flags).exit_code, pub.exists()) == (2, False)


def test_json_summary(one_bad):
    summary = summary_of("validate", one_bad)
    assert [summary[key] for key in ("read", "accepted", "held", "withdrawn")] == [2, 1, 1, 0]
    assert summary["rules"] == {"cadal-2004-title-required": 1, "unreadable-date": 1}


def test_reports(one_bad, tmp_path):
    for ending in ("csv", "jsonl", "html", "ttl"):
        assert cli("validate", one_bad, "--report", tmp_path / f"r.{ending}").exit_code == 1

    def text(ending):
        return (tmp_path / f"r.{ending}").read_text(encoding="utf-8-sig")

    assert [row["value"] for row in csv.DictReader(text("csv").splitlines())] == ["", "'=cmd|<b>"]
    assert [json.loads(line)["value"] for line in text("jsonl").splitlines()] == ["", "=cmd|<b>"]
    assert "=cmd|&lt;b&gt;" in text("html")
    report = Graph().parse(data=text("ttl"))
    result = report.value(None, SH.sourceConstraintComponent, SH.MinCountConstraintComponent)
    assert report.value(result, SH.focusNode) == URIRef("http://localhost:8000/resource/06000002")
    assert [conforms.value for conforms in report.objects(None, SH.conforms)] == [False]


@pytest.mark.parametrize(
    ("to", "parser"), [("turtle", "ttl"), ("ntriples", "nt"), ("jsonld", "json-ld"), ("rdfxml", "xml")]
)
def test_convert(tmp_path, to, parser):
    result = cli("convert", EXAMPLES, "--to", to)
    assert set(Graph().parse(data=result.stdout_bytes, format=parser)) == set(graph_of(EXAMPLES))
    assert cli("convert", EXAMPLES, "--to", to, "-o", tmp_path / "out").stdout == ""
    assert (tmp_path / "out").read_bytes() == result.stdout_bytes


def test_convert_does_not_validate_and_never_spoils_a_file(one_bad, write):
    result = cli("convert", one_bad, "--to", "turtle", "--base-uri", "https://example.org/")
    assert (result.exit_code, "https://example.org/resource/06000002" in result.stdout) == (0, True)
    output = write("out.ttl", "earlier")
    assert cli("convert", write("odd.txt", "x"), "--to", "turtle", "-o", output).exit_code == 2
    assert cli("convert", one_bad, "--to", "turtle", "-o", one_bad).exit_code == 2
    assert (output.read_text(), one_bad.read_bytes()[:9]) == ("earlier", b"<records>")


def test_query(published_examples, write):
    def query(*arguments, **options):
        return cli("query", published_examples, *arguments, **options)

    assert (
        query(TITLE).stdout
        == query(write("q.rq", TITLE)).stdout
        == query("-", stdin=TITLE).stdout
        == "title\n-----\n吶喊\n"
    )
    assert json.loads(query(TITLE, "--format", "json").stdout)["results"]["bindings"][0]["title"]["value"] == "吶喊"
    assert query('SELECT ("=1+1" AS ?a) (-1 AS ?b) {}', "--format", "csv").stdout.split() == ["a,b", "'=1+1,-1"]
    assert query("ASK { ?s ?p ?o }").stdout == "true\n"
    assert values(Graph().parse(data=query("DESCRIBE <resource/99000012>").stdout), "dcterms:title") == {"吶喊"}
    for wrong in (query("SELECT {"), query("missing.rq"), cli("query", EXAMPLES, TITLE)):
        assert (wrong.exit_code, wrong.stderr.count("\n")) == (2, 1)


def test_rdflib_reads_records_from_the_running_server():
    with serving(EXAMPLES) as address:
        iri = URIRef(address + "resource/99000012")
        graph = Graph().parse(iri)
        assert values(graph, "dcterms:title", iri) == {"吶喊"}
        for parser in ("turtle", "json-ld", "nt", "xml"):
            assert set(Graph().parse(iri, format=parser)) == set(graph)
        (agent,) = values(graph, "dcterms:creator", iri)
        assert values(Graph().parse(agent), "foaf:name", URIRef(agent)) == {"魯迅"}
        with urlopen(address + "healthz") as response:
            assert response.headers["Server"] == "cadal-ld"


def test_a_busy_port_is_one_line(published_examples):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [*COMMAND, "serve", published_examples, "--port", str(taken.getsockname()[1])]
        result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stderr.count("\n"), "--port" in result.stderr) == (2, 1, True)


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar():
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    subprocess.run([*COMMAND, "validate", EXAMPLES], stderr=theirs, check=True)
    shown = os.read(ours, 4000).decode(errors="replace")
    os.close(ours)
    os.close(theirs)
    assert "Reading and checking:   0%|" in shown
    assert "Reading and checking" not in cli("validate", EXAMPLES).stderr


def test_help_loads_no_heavy_library():
    script = "import sys, cadal_ld.cli.commands; print({'rdflib', 'flask', 'pyoxigraph', 'lxml'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
