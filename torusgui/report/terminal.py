"""The results as plain text for a terminal."""

import textwrap
from collections.abc import Sequence
from pathlib import Path

from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Paragraph, Table
from torusgui.content.view import View
from torusgui.manuscript import summary
from torusgui.manuscript.faults import from_each
from torusgui.manuscript.findings import at_a_glance
from torusgui.topics.eyes import text as data
from torusgui.topics.eyes.cautions import open_doubts
from torusgui.topics.registry import ranked_topics


def as_text(analysis: Analysis, view: View, guessed: list[str]) -> str:
    roles = [
        f"{data.role_title(analysis, role)}: {text}{' (guessed)' if role in guessed else ''}"
        for role, text in data.roles(analysis).items()
    ]
    blocks = from_each(ranked_topics(analysis), lambda topic: topic.in_terminal(analysis, view))
    parts = [
        "\n".join([analysis.inputs.table.source.name, *roles, *data.reading_notes(analysis)]),
        *map(_filled, summary.findings(analysis, view)),
        *(_filled(block.text) for block in blocks if isinstance(block, Paragraph)),
        *(_table(block) for block in blocks if isinstance(block, Table)),
        *(_filled(f"Caution: {caution.for_command_line}") for caution in summary.all_cautions(analysis, view)),
    ]
    return "\n\n".join(parts)


def in_brief(analysis: Analysis, view: View, written: Sequence[Path]) -> str:
    """The first page of a report."""
    cautions = [*open_doubts(analysis), *summary.cautions_on_page_one(analysis, view)]
    parts = [*at_a_glance(analysis), *(f"Caution: {caution.for_command_line}" for caution in cautions)]
    files = ["\n".join(f"Wrote {path}" for path in written)] if written else []
    return "\n\n".join([*map(_filled, parts), *files])


def _filled(text: str) -> str:
    return textwrap.fill(text, 110)


def _table(table: Table) -> str:
    rows = (table.columns, *table.rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.rjust if align == "r" else str.ljust for align in table.align]
    lines = ["  ".join(pad(c, width) for pad, c, width in zip(pads, row, widths, strict=True)).rstrip() for row in rows]
    return "\n".join([table.title, *lines, _filled(table.note)]).rstrip()
