import pyshacl
import pytest
from rdflib import Graph
from rdflib.namespace import SH
from support import EXAMPLES, all_shapes, collection, dc, dump_of, graph_of, name, titles_by_id, values

import cadal_ld
from cadal_ld import bundled
from cadal_ld.rdf import gate

ENGINES = sorted({gate.checked_engine(None), "pyshacl"})
WHOLE = {"rights": "公开"}
BROKEN = {
    "cadal-2004-title-required": dc(title=None, **WHOLE),
    "cadal-2004-format-required": dc(format=None, **WHOLE),
    "cadal-2004-format-once": dc("<dc:format>PDF</dc:format>", **WHOLE),
    "cadal-2004-type-required": dc(type=None, **WHOLE),
    "cadal-2004-type-once": dc("<dc:type>古籍</dc:type>", **WHOLE),
    "cadal-2004-language-required": dc(language=None, **WHOLE),
    "cadal-2004-identifier-required": dc(identifier=None, **WHOLE),
    "cadal-2004-marc-once": dc("<marc>a.iso</marc><marc>b.iso</marc>", **WHOLE),
    "cadal-2012-title-required": dc("<dcterms:alternative>x</dcterms:alternative>", title=None, **WHOLE),
    "cadal-2012-type-required": dc(type=None, **WHOLE),
    "cadal-2012-language-required": dc(language=None, **WHOLE),
    "cadal-2012-bookid-required": dc(identifier="7-80019-470-1", **WHOLE),
    "cadal-2012-rights-required": dc(),
    "wht65-title-required": dc(title=None),
}


def violations(summary):
    return [finding.rule for finding in summary.findings if finding.severity == "violation"]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("rule", BROKEN)
def test_each_rule_holds_back_the_record_that_breaks_it(write, engine, rule):
    path = write("a.xml", collection(dc(identifier="06000002", **WHOLE), BROKEN[rule]))
    summary = cadal_ld.validate(path, profile=rule.rsplit("-", 2)[0], engine=engine)
    assert (summary.accepted, summary.held, violations(summary)) == (1, 1, [rule])
    assert all(finding.clause and finding.element for finding in summary.findings if finding.rule == rule)


@pytest.mark.parametrize("engine", ENGINES)
def test_plain_dublin_core_demands_only_that_values_are_text(engine):
    profile = f"<urn:x:1> <{name('dcterms:conformsTo')}> <{name('cadal:cdls')}> .\n"
    assert list(gate.check(profile, engine)) == []
    ((_, finding),) = gate.check(profile + f"<urn:x:1> <{name('dcterms:title')}> <urn:x:2> .\n", engine)
    assert (finding.rule, finding.value) == ("cdls-values-are-text", "urn:x:2")


def test_every_rule_is_tested_and_speaks_both_languages():
    shapes = all_shapes()
    rules = set(shapes.subjects(name("rdf:type"), SH.PropertyShape))
    assert {str(rule).removeprefix(gate.SHAPES) for rule in rules} == {*BROKEN, "cdls-values-are-text"}
    assert all({message.language for message in shapes.objects(rule, SH.message)} == {"en", "zh"} for rule in rules)


@pytest.mark.parametrize(
    ("record", "profile"),
    [(dc(identifier="7-80019-470-1"), "cadal-2004"), (dc("<location>浙大</location>", format=None), "cadal-2012")],
)
def test_a_record_of_no_clear_edition_passes_if_it_meets_one(write, pub, record, profile):
    path = write("a.xml", record)
    assert cadal_ld.publish(path, pub).accepted == 1
    assert values(dump_of(pub), "dcterms:conformsTo") == {str(name(f"cadal:{profile}"))}
    assert set(graph_of(path)) == set(dump_of(pub))


def test_cadal_xml_takes_no_default_unless_asked(write):
    path = write("a.xml", dc(language=None))
    assert cadal_ld.validate(path).held == 1
    assert cadal_ld.validate(path, defaults={"language": "chi"}).held == 0


def test_records_with_one_id_do_not_fill_each_others_gaps(write, pub):
    summary = cadal_ld.publish(write("a.xml", collection(dc(title=None), dc())), pub)
    assert (summary.accepted, summary.held, titles_by_id(pub)) == (1, 1, {"06000001": "吶喊"})


@pytest.mark.parametrize("profile", ["cadal-2004", "cadal-2012", "wht65", "cdls"])
def test_a_shapes_file_works_alone(profile):
    shapes = Graph().parse(bundled.folder("shapes") / f"{profile}.ttl")
    assert pyshacl.validate(graph_of(EXAMPLES), shacl_graph=shapes)[0]
    unnamed = f"<urn:x:1> a <{name('dcterms:BibliographicResource')}> ; <{name('dc:type')}> <urn:x:2> ."
    assert not pyshacl.validate(Graph().parse(data=unnamed), shacl_graph=shapes)[0]


def test_pyshacl_takes_over_where_the_native_engine_is_missing(monkeypatch, write):
    monkeypatch.setattr(gate, "find_spec", lambda _: None)
    assert gate.checked_engine(None) == "pyshacl"
    with pytest.raises(cadal_ld.CadalError, match="--engine pyshacl"):
        cadal_ld.validate(write("a.xml", dc()), engine="native")
