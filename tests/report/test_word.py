"""What someone who edits the Word report relies on."""

import io
from datetime import UTC, datetime, timedelta

import docx
import pytest

from torusgui.content.blocks import Paragraph, Table, shown
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.manuscript.document import Document
from torusgui.progress import SILENT
from torusgui.report import word
from torusgui.topics.record import Section


def figure(title):
    return Figure("name", title, "Its caption.", (Panel((), Axis(0, 1), Axis(0, 1), aspect=0.1),))


def table(title, count):
    return Table(title, ("Eye", "Cylinder"), "lr", tuple((f"<{n}> & co", "0.50") for n in range(count)), bold_row=1)


@pytest.fixture(scope="module")
def written():
    blocks = (
        table("Table 1. Short", 3),
        shown(figure("Figure 1. Alone")),
        shown(figure("Figure 2. Left"), figure("Figure 3. Right")),
        table("Table S1. Long", 60),
        Paragraph("A step = 2 (p < 0.001)"),
    )
    return docx.Document(
        io.BytesIO(word.write(Document("Title", "", (Section("data", "Eyes", blocks),), "a4"), SILENT))
    )


def test_captions_have_words_style_and_its_numbering_fields(written):
    captions = written.element.xpath("//w:p[w:pPr/w:pStyle/@w:val='Caption']")
    assert ["".join(caption.xpath(".//w:t/text()")) for caption in captions] == [
        "Table 1. Short",
        "Figure 1. Alone. Its caption.",
        "Figure 2. Left. Its caption.",
        "Figure 3. Right. Its caption.",
        "Table S1. Long",
    ]
    fields = [caption.xpath("w:fldSimple/@w:instr")[0].split()[:2] for caption in captions]
    assert fields == [["SEQ", series] for series in ("Table", "Figure", "Figure", "Figure", "Table_S")]


def test_header_rows_repeat_and_only_a_long_table_may_break(written):
    short, _, long = written.tables
    for grid in (short, long):
        assert [bool(row._tr.xpath("w:trPr/w:tblHeader")) for row in grid.rows[:2]] == [True, False]
        assert grid.style.name == "Journal Table" and grid.cell(3, 0).text == "<2> & co"
    kept = [[bool(row._tr.xpath(".//w:keepNext")) for row in grid.rows] for grid in (short, long)]
    assert kept[0] == [True, True, True, False] and kept[1][:3] == [True, True, False]


def test_a_figure_stays_on_the_page_of_its_caption(written):
    alone = next(paragraph for paragraph in written.paragraphs if paragraph._p.xpath(".//w:drawing"))
    assert alone.style.paragraph_format.keep_with_next and written.styles["Caption"].paragraph_format.keep_together
    assert written.tables[1]._tbl.xpath("w:tr[w:trPr/w:cantSplit][count(.//w:drawing)=2]")


def test_a_p_value_stays_on_one_line(written):
    assert written.paragraphs[-1].text == "A step = 2 (p\u00a0<\u00a00.001)"


def test_it_is_dated_today_and_opens_without_compatibility_mode(written):
    for date in (written.core_properties.created, written.core_properties.modified):
        assert abs(datetime.now(UTC) - date.replace(tzinfo=UTC)) < timedelta(hours=1)
    assert written.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']/@w:val") == ["15"]
