import pytest
from support import BASE, collection, dc, dump_of, graph_of, iso, marcxml, oai, titles_by_id, values

import cadal_ld

ISBN = "7-80019-470-1"


def marc(title, library="ZJU", author="魯迅著", number="001 42", **options):
    return iso(number, f"200 1 $a{title}$f{author}", f"801  0$aCN$b{library}", **options)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (dc(), "06000001"),
        (dc(identifier=ISBN), "isbn_9787800194702"),
        (dc(identifier="17jh-007085"), "id_17jh-007085"),
        (dc(identifier="善本 12/3."), "id_12-3-5aad3f6708"),
        (marc("吶喊"), "marc_zju_42"),
        (oai(("oai:x:1", dc(root="dc", identifier=None))), "oai_oai-x-1-6d18af6fb7"),
        ("title\n吶喊\n", "content_f859e8766d8744fb"),
    ],
    ids=range(7),
)
def test_ids_never_change(write, pub, content, expected):
    cadal_ld.publish(write("a.csv", content), pub)
    assert list(titles_by_id(pub)) == [expected]


def test_the_iris_of_agents_subjects_and_series_never_change(write):
    graph = graph_of(write("a.xml", dc("<ispartof>魯迅全集</ispartof>", creator="鲁迅", subject="小說")))
    assert values(graph, "dcterms:creator") == {BASE + "agent/c04e84f88d6d75fa"}
    assert values(graph, "dcterms:isPartOf") == {BASE + "series/5992bdd7365bfbb7"}
    assert values(graph, "dcterms:subject") == {BASE + "subject/f170b41e927469a7"}


def test_a_converted_record_without_an_identifier_takes_the_minted_one(write, pub):
    cadal_ld.publish(write("a.csv", "title\n吶喊\n"), pub)
    assert values(dump_of(pub), "dcterms:identifier") == set(titles_by_id(pub))


@pytest.mark.parametrize(
    "make",
    [dc, lambda title: dc(title=title, identifier=ISBN), marc, lambda title: f"id,title\nA1,{title}\n"],
    ids=["bookID", "ISBN", "001", "table"],
)
def test_correcting_a_title_moves_nothing(write, pub, make):
    wrong, right = (dc(title=title) if make is dc else make(title) for title in ("中國小說吏略", "中國小說史略"))
    cadal_ld.publish(write("a.csv", wrong), pub)
    (before,) = titles_by_id(pub)
    summary = cadal_ld.publish(write("b.csv", right), pub)
    assert (summary.updated, titles_by_id(pub)) == (1, {before: "中國小說史略"})


RIVALS = {
    "volumes": (dc(title="史記(上)", identifier=ISBN), dc(title="史記(下)", identifier=ISBN)),
    "set": (dc(title="吶喊", creator="魯迅", identifier=ISBN), dc(title="彷徨", creator="魯迅", identifier=ISBN)),
    "libraries": (marc("吶喊"), marc("彷徨", "PKU")),
    "libraries, one title": (marc("論語", author="朱熹注"), marc("論語", "PKU", "何晏注")),
    "one union catalogue": (marc("吶喊"), marc("邊城", author="沈從文著")),
    "row numbers": ("id,title\n1,吶喊\n", "id,title\n1,邊城\n"),
}


@pytest.mark.parametrize("case", RIVALS)
def test_different_books_with_one_identifier_are_all_published(write, tmp_path, case):
    a, b = (write(f"{name}.csv", content) for name, content in zip("ab", RIVALS[case], strict=True))
    for folder, runs in {"ab": [[a, b]], "ba": [[b, a]], "apart": [[a], [b]]}.items():
        assert all(cadal_ld.publish(sources, tmp_path / folder).held == 0 for sources in runs)
        assert len(titles_by_id(tmp_path / folder)) == 2
        assert cadal_ld.publish([b, a], tmp_path / folder).release is None
    assert set(dump_of(tmp_path / "ab")) == set(dump_of(tmp_path / "ba")) == set(graph_of([a, b]))


def test_one_of_two_volumes_can_be_corrected(write, pub):
    cadal_ld.publish(write("a.xml", collection(*RIVALS["volumes"])), pub)
    before = titles_by_id(pub)
    cadal_ld.publish(write("b.xml", dc(title="史紀(下)", identifier=ISBN)), pub)
    assert titles_by_id(pub) == {key: title.replace("記(下", "紀(下") for key, title in before.items()}


def test_the_same_book_met_twice_is_published_once(write, pub):
    summary = cadal_ld.publish(write("a.xml", collection(dc(), dc(), dc(title="呐喊", date="1923"))), pub)
    assert (summary.accepted, summary.repeated, titles_by_id(pub)) == (3, 2, {"06000001": "吶喊"})
    assert [finding.rule for finding in summary.findings] == ["copies-differ"]


def test_two_books_with_one_book_id_are_never_merged(write, pub):
    summary = cadal_ld.publish([write("a.xml", dc()), write("b.xml", dc(title="彷徨"))], pub)
    assert (summary.accepted, summary.held, titles_by_id(pub)) == (1, 1, {"06000001": "吶喊"})
    assert all(word in str(summary.findings[0]) for word in ("吶喊", "彷徨", "a.xml", "b.xml"))
    with pytest.raises(cadal_ld.CadalError, match="bookID"):
        graph_of(write("c.xml", collection(dc(), dc(title="彷徨"))))


@pytest.mark.parametrize(
    ("record", "deletion"),
    [
        (marc("吶喊"), marc("吶喊", status="d")),
        (marc("吶喊"), iso("001 42", status="d")),
        (oai(("oai:x:1", dc(root="dc", identifier=None))), oai(("oai:x:1", None))),
        (oai(("oai:x:1", marcxml("001 42", "200 1 $a吶喊"))), oai(("oai:x:1", None))),
    ],
    ids=["marc", "brief-marc", "oai_dc", "harvested-marc"],
)
def test_a_deletion_mark_withdraws_its_record(write, pub, record, deletion):
    live, gone = write("a", record), write("b", deletion)
    cadal_ld.publish(live, pub)
    (record_id,) = titles_by_id(pub)
    summary = cadal_ld.publish(gone, pub)
    assert (summary.read, summary.withdrawn, summary.removed, len(dump_of(pub))) == (1, 1, 1, 0)
    assert cadal_ld.create_app(pub).test_client().get(f"/resource/{record_id}").status_code == 410
    assert cadal_ld.publish([live, gone], pub).release is None
    cadal_ld.publish([gone, live], pub)
    assert list(titles_by_id(pub)) == [record_id]


def test_a_deletion_never_guesses_between_two_libraries(write, pub):
    cadal_ld.publish(write("a", marc("吶喊") + marc("彷徨", "PKU")), pub)
    summary = cadal_ld.publish(write("b", iso("001 42", status="d")), pub)
    assert (summary.removed, [finding.rule for finding in summary.findings]) == (0, ["unmatched-deletion"])
    cadal_ld.publish(write("c", iso("001 42", "801  0$bPKU", status="d")), pub)
    assert list(titles_by_id(pub).values()) == ["吶喊"]
