"""The names of the columns, where the user has said which rows are the header."""

from torusgui.importing.formats.header import Header, Rows
from torusgui.importing.formats.header_tree import Spans, paths_of


def given_header(top: Rows, spans: Spans, rows: range) -> Header | None:
    tiers = {index: top[index] for index in rows if index in top}
    if not tiers:
        return None
    paths = paths_of(tiers, spans)
    return Header([" ".join(path) for path in paths], rows[0], rows[-1], max(tiers), paths)
