import pytest
from support import cli, graph_of, values

import cadal_ld

TABLE = "bookID,書名,作者,主題\n06000001,吶喊,魯迅著,小說;雜文\n"


def said(path, **options):
    return [record.values for record in cadal_ld.read(path, **options)]


@pytest.mark.parametrize(
    "content",
    [
        TABLE.encode("gb18030"),
        TABLE.encode("cp950"),
        TABLE.encode("utf-8-sig"),
        TABLE.replace(",", "\t").encode("utf-16"),
        TABLE.replace("\n", "\r\n"),
        TABLE.replace("\n", "\r"),
        TABLE.replace("書名,作者", " Title ,dc:creator"),
        "館藏目錄,,,\n\n" + TABLE + ",,,\n\n",
        TABLE.replace("06000001", "6000001"),
        TABLE.replace("06000001", "6000001.0"),
        TABLE.replace("吶", "吶\0"),
    ],
    ids=range(11),
)
def test_everyday_differences_change_nothing(write, content):
    assert said(write("a.csv", content)) == said(write("b.csv", TABLE))


def test_several_subjects_in_a_cell(write):
    assert values(graph_of(write("a.csv", TABLE)), "dcterms:subject/skos:prefLabel") == {"小說", "雜文"}


def test_unknown_columns_are_reported_and_can_be_named(write):
    path = write("a.csv", "題名,卷數\n吶喊,一卷\n")
    assert "--column '卷數=description'" in cli("validate", path).stderr
    assert values(graph_of(path, columns={"卷數": "format.extent"}), "dcterms:extent") == {"一卷"}
    assert "卷數" not in cli("validate", path, "--column", "卷數=").stderr


def test_a_table_without_a_title_column_says_how_to_name_it(write):
    path = write("a.csv", "ming,作者\n吶喊,魯迅\n")
    with pytest.raises(cadal_ld.CadalError, match="--column HEADER=title"):
        said(path)
    assert cadal_ld.validate(path, columns={"ming": "title"}).accepted == 1


def test_a_row_whose_cells_have_shifted_is_held(write):
    summary = cadal_ld.validate(write("a.csv", 'title,creator\nA,Smith, John\n"B"x,y\nC,Jones\n'))
    assert (summary.accepted, [finding.position for finding in summary.findings]) == (1, ["line 2", "line 3"])


def test_defaults_fill_gaps_and_are_counted(write):
    path = write("a.csv", "title,language,type\n甲,,\n乙,jpn,\n丙,,期刊\n")
    summary = cadal_ld.validate(path, defaults={"type": "古籍"})
    assert summary.defaults == {"type=古籍": 2, "format=Image/Djvu(.djvu)": 3, "language=chi": 2}
