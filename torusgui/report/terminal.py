"""The results as plain text for a terminal."""

import textwrap

from torusgui.analysis.readings import why_no_axis_model
from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Paragraph, Table
from torusgui.content.view import View
from torusgui.manuscript import summary
from torusgui.topics.eyes import text as data
from torusgui.topics.fit import text as fit
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.regression import comparison
from torusgui.topics.regression import text as regression
from torusgui.topics.regression.stages import COMPARISON
from torusgui.topics.trial import text as trial


def as_text(analysis: Analysis, view: View, guessed: list[str]) -> str:
    roles = [
        f"{data.role_title(analysis, role)}: {text}{' (guessed)' if role in guessed else ''}"
        for role, text in data.roles(analysis).items()
    ]
    tables, predicted = data.set_aside_rows(analysis), []
    if why := why_no_axis_model(analysis.cohort):
        predicted.append(why)
    if ESTIMATES.of(analysis):
        tables += [fit.estimates_table(analysis), fit.measures_table(analysis)]
        predicted.append(regression.sentence(analysis, view, regression.predicted(analysis, view)))
    if compared := COMPARISON.of(analysis):
        tables.append(comparison.table(analysis, compared))
    parts = [
        "\n".join([analysis.inputs.table.source.name, *roles, *data.reading_notes(analysis)]),
        *map(_filled, summary.findings(analysis, view)),
        *map(_filled, predicted),
        *(
            _filled(b.text)
            for b in (trial.section(analysis, view)[:1] if view.topic == "trial" else ())
            if isinstance(b, Paragraph)
        ),
        *map(_table, tables),
        *(_filled(f"Caution: {caution.for_command_line}") for caution in summary.all_cautions(analysis, view)),
    ]
    return "\n\n".join(parts)


def _filled(text: str) -> str:
    return textwrap.fill(text, 110)


def _table(table: Table) -> str:
    rows = (table.columns, *table.rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            c.rjust(w) if a == "r" else c.ljust(w) for c, w, a in zip(row, widths, table.align, strict=True)
        ).rstrip()
        for row in rows
    ]
    return "\n".join([table.title, *lines, _filled(table.note)]).rstrip()
