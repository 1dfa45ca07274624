"""An empty Word document with the report's page, styles and properties."""

from datetime import UTC, datetime
from typing import NamedTuple

import docx
from docx.document import Document as WordDocument
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from torusgui.report.sizes import TEXT_WIDTH_MM
from torusgui.version import DISCLAIMER

_PAPERS = {"a4": (210.0, 297.0), "us-letter": (215.9, 279.4)}
_WORD_2013 = "15"  # the newest compatibility mode, and the only one that Word does not flag


class _Look(NamedTuple):
    size: float
    colour: str
    before: float
    after: float
    bold: bool = False


_STYLES = {
    "Normal": _Look(10.5, "000000", 0, 6),
    "Title": _Look(18, "1B3578", 0, 6, bold=True),
    "Heading 1": _Look(13, "1B3578", 14, 5, bold=True),
    "Heading 2": _Look(11, "000000", 10, 4, bold=True),
    "Caption": _Look(9, "000000", 6, 6),
    "Figure": _Look(10.5, "000000", 6, 0),
    "Small": _Look(8.5, "4A5563", 3, 6),
    "Table Text": _Look(8.5, "000000", 1.5, 1.5),
    "Table Heading": _Look(8.5, "000000", 1.5, 1.5, bold=True),
}
_RULE = 'w:val="single" w:sz="6" w:color="000000"'
# Three rules, as the journals print a table. They stay in place when the user adds or deletes a row.
_TABLE_STYLE = f"""
<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="JournalTable">
  <w:name w:val="Journal Table"/>
  <w:basedOn w:val="TableNormal"/>
  <w:tblPr><w:tblBorders><w:top {_RULE}/><w:bottom {_RULE}/></w:tblBorders></w:tblPr>
  <w:tblStylePr w:type="firstRow">
    <w:tcPr><w:tcBorders><w:top {_RULE}/><w:bottom {_RULE}/></w:tcBorders></w:tcPr>
  </w:tblStylePr>
</w:style>
"""


def blank(title: str, paper: str) -> WordDocument:
    word = docx.Document()
    _replace_the_templates_past(word, title)
    for name, look in _STYLES.items():
        _set_style(word, name, look)
    word.styles["Caption"].paragraph_format.keep_together = True
    figure = word.styles["Figure"].paragraph_format
    figure.alignment, figure.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    word.styles.element.append(parse_xml(_TABLE_STYLE))
    _set_page(word, paper)
    return word


def _replace_the_templates_past(word: WordDocument, title: str) -> None:
    """python-docx's template is dated 2013, shows another page as its thumbnail, and opens as Word 2010."""
    properties, package = word.core_properties, word.part.package
    properties.title, properties.author, properties.comments = title[:250], "", ""
    properties.created = properties.modified = datetime.now(UTC)
    for key in [key for key, link in package.rels.items() if link.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del package.rels[key]
    for setting in word.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), _WORD_2013)
    for language in word.styles.element.xpath("w:docDefaults//w:lang"):
        language.set(qn("w:val"), "en-GB")


def _set_style(word: WordDocument, name: str, look: _Look) -> None:
    if name not in word.styles:
        word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = word.styles["Normal"]
    style = word.styles[name]
    # The template's theme fonts would overrule a font given by name, and it sizes Arabic and Hebrew apart.
    for inherited in style.element.xpath(".//w:rFonts | .//w:szCs"):
        inherited.getparent().remove(inherited)
    font, spacing = style.font, style.paragraph_format
    font.name, font.size, font.color.rgb = "Times New Roman", Pt(look.size), RGBColor.from_string(look.colour)
    font.bold = font.cs_bold = look.bold
    style.element.xpath(".//w:sz")[0].addnext(OxmlElement("w:szCs", {qn("w:val"): str(round(2 * look.size))}))
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(look.before), Pt(look.after), 1.0


def _set_page(word: WordDocument, paper: str) -> None:
    page, (width, height) = word.sections[0], _PAPERS[paper]
    page.page_width, page.page_height = Mm(width), Mm(height)
    page.left_margin = page.right_margin = Mm((width - TEXT_WIDTH_MM) / 2)
    page.top_margin = page.bottom_margin = Mm(20)
    page.footer_distance = Mm(9)
    footer = page.footer.paragraphs[0]
    footer.style, footer.text = word.styles["Small"], f"{DISCLAIMER}   Page "
    footer._p.append(field("PAGE", "1"))


def field(instruction: str, shown: str, bold: bool = False) -> object:
    """A number that Word keeps up to date."""
    weight = "<w:rPr><w:b/></w:rPr>" if bold else ""
    return parse_xml(
        f'<w:fldSimple {nsdecls("w")} w:instr="{instruction}"><w:r>{weight}<w:t>{shown}</w:t></w:r></w:fldSimple>'
    )
