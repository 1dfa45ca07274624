"""What the workbook reader does not tell: hidden rows, formulas with no result, and OpenDocument's merged cells."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from torusgui.errors import InputError
from torusgui.importing.formats.grid import MAX_BYTES, MAX_ROWS, check_size, place_of

_SHEET_FILE = re.compile(r"xl/worksheets/[^/]+\.xml")
_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*?(?:/>|>(.*?)</(?:\w+:)?c>)', re.DOTALL)
# Parsing a large sheet takes seconds, so these first look for any sign that it is needed.
_MAY_HIDE = re.compile(rb"""hidden\s*=\s*["'](?:1|true)""")
_MAY_HAVE_FORMULAS = re.compile(rb"f(?<=[<:]f)[\s/>]")
_MAY_LACK_RESULTS = re.compile(rb"f(?:(?<=[/:]f)>|(?<=[<:]f)(?:\s[^>]*)?/>)(?!\s*<(?:\w+:)?v>[^<])")
_TRUE = ("1", "true")
_ROOMY = 2_000_000  # cells; the reader makes room for a sheet's whole rectangle
_FAR_ROWS, _FAR_COLUMNS = 5000, 200
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

Range = tuple[tuple[int, int], tuple[int, int]]


@dataclass
class Extras:
    """Rows and columns count from 0."""

    hidden_rows: list[int] = field(default_factory=list)
    uncalculated: dict[int, tuple[int, ...]] = field(default_factory=dict)
    """The rows of formulas with no result, by column."""
    merged: list[Range] = field(default_factory=list)
    stray_cells: list[str] = field(default_factory=list)


def examine(data: bytes) -> tuple[bytes, dict[str, Extras]]:
    """The workbook without any far-off cells, and the extras of each sheet by name."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if not any(name.startswith("xl/") or name == "content.xml" for name in names):
            raise InputError("is a zip archive or a document, not a workbook.")
        if (size := sum(member.file_size for member in archive.infolist())) > MAX_BYTES:
            raise InputError(f"unpacks to {size / 1e6:,.0f} MB; the limit is {MAX_BYTES / 1e6:.0f} MB.")
        if "content.xml" in names:
            return data, _opendocument(archive.read("content.xml"))
        sheets, found, trimmed = _sheet_names(archive), {}, {}
        asks_to_calculate = "xl/workbook.xml" in names and _asks_to_calculate(archive.read("xl/workbook.xml"))
        for name in filter(_SHEET_FILE.fullmatch, names):
            xml = archive.read(name)
            extras = found[sheets.get(name, name)] = _extras(xml, asks_to_calculate)
            if _is_roomy(xml):
                trimmed[name] = _without_far_cells(xml, extras.stray_cells)
        return _rewritten(archive, trimmed) if trimmed else data, found


def _sheet_names(archive: zipfile.ZipFile) -> dict[str, str]:
    """By the file that holds each."""
    try:
        book, links = (
            ElementTree.fromstring(archive.read(f"xl/{n}")) for n in ("workbook.xml", "_rels/workbook.xml.rels")
        )
    except (KeyError, ElementTree.ParseError):
        return {}
    files = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in links}
    return {
        files[link]: sheet.get("name", "")
        for sheet in book.iterfind("{*}sheets/{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id") and link in files
    }


def _asks_to_calculate(workbook: bytes) -> bool:
    settings = ElementTree.fromstring(workbook).find("{*}calcPr")
    return settings is not None and settings.get("fullCalcOnLoad") in _TRUE


def _extras(xml: bytes, asks_to_calculate: bool) -> Extras:
    """Programs that write formulas without working them out leave nothing as a result, or else 0 as every result."""
    extras, formulas = Extras(), _MAY_HAVE_FORMULAS if asks_to_calculate else _MAY_LACK_RESULTS
    if not (_MAY_HIDE.search(xml, max(xml.find(b"sheetData"), 0)) or formulas.search(xml)):
        return extras
    results: dict[int, dict[int, str | None]] = defaultdict(dict)
    number = 0
    for _, row in ElementTree.iterparse(io.BytesIO(xml)):
        if not row.tag.endswith("}row"):
            continue
        number = int(row.get("r", number + 1))
        if row.get("hidden") in _TRUE:
            extras.hidden_rows.append(number - 1)
        for column, result in _formula_results(row):
            results[column][number - 1] = result
        row.clear()
    for column, by_row in results.items():
        are_placeholders = asks_to_calculate and set(by_row.values()) <= {None, "", "0"}
        if rows := tuple(row for row, result in by_row.items() if are_placeholders or result is None):
            extras.uncalculated[column] = rows
    return extras


def _formula_results(row: ElementTree.Element) -> Iterator[tuple[int, str | None]]:
    """Each formula's column and result. None is no result, and differs from one that is empty text."""
    space = row.tag.removesuffix("row")
    for place, cell in enumerate(row):
        if cell.find(f"{space}f") is not None:
            letters = cell.get("r", "").rstrip("0123456789")
            empty = "" if cell.get("t") in ("str", "inlineStr") else None
            yield place_of(letters) if letters else place, cell.findtext(f"{space}v") or empty


def _is_roomy(xml: bytes) -> bool:
    corners = re.findall(rb'dimension ref="\w+:([A-Z]+)(\d+)"', xml[:4000])
    corners += re.findall(rb'c r="([A-Z]+)(\d+)"', xml[xml.rfind(b"c r=") :][:40])
    room = max((int(row) * (place_of(letters.decode()) + 1) for letters, row in corners), default=0)
    return room > _ROOMY and room > 20 * xml.count(b"c r=")


def _without_far_cells(xml: bytes, strays: list[str]) -> bytes:
    """Cells beyond a wide gap go, unless they are many. Formatting alone stretches a sheet too."""
    filled = [(int(row), place_of(letters.decode())) for letters, row, inner in _CELL.findall(xml) if _has_text(inner)]
    last_row = _end_of_block([row for row, _ in filled], _FAR_ROWS)
    last_column = _end_of_block([column for _, column in filled], _FAR_COLUMNS)
    check_size(last_row, last_column + 1)

    def kept(cell: re.Match[bytes]) -> bytes:
        if int(cell[2]) <= last_row and place_of(cell[1].decode()) <= last_column:
            return cell[0]
        if _has_text(cell[3] or b""):
            strays.append((cell[1] + cell[2]).decode())
        return b""

    return re.sub(rb"<(?:\w+:)?dimension [^>]*/>", b"", _CELL.sub(kept, xml))


def _has_text(inner: bytes) -> bool:
    return bool(re.sub(rb"<[^>]*>|\s", b"", inner))


def _end_of_block(places: list[int], gap: int) -> int:
    places = sorted(places)
    few = max(10, len(places) // 100)
    ends = (places[i - 1] for i in range(max(len(places) - few, 1), len(places)) if places[i] - places[i - 1] > gap)
    return next(ends, max(places, default=0))


def _rewritten(archive: zipfile.ZipFile, changed: dict[str, bytes]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, changed.get(name) or archive.read(name))
    return output.getvalue()


def _opendocument(xml: bytes) -> dict[str, Extras]:
    if not re.search(rb'number-rows-spanned="(?!1")|table:visibility="(?:collapse|filter)"', xml):
        return {}
    found: dict[str, Extras] = {}
    extras, row = Extras(), 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag == f"{_TABLE}table-row":
            repeats = min(int(element.get(f"{_TABLE}number-rows-repeated", 1)), MAX_ROWS)
            if element.get(f"{_TABLE}visibility") in ("collapse", "filter"):
                extras.hidden_rows += range(row, row + repeats)
            extras.merged += _merged_downwards(element, row)
            row += repeats
            element.clear()
        elif element.tag == f"{_TABLE}table":
            found[element.get(f"{_TABLE}name", "")], extras, row = extras, Extras(), 0
    return found


def _merged_downwards(cells: ElementTree.Element, row: int) -> list[Range]:
    merged, column = [], 0
    for cell in cells:
        if (height := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
            merged.append(((row, column), (row + height - 1, column)))
        column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
    return merged
