"""Each piece of the user's own text that leaves with an export, so that it can be seen and changed first."""

import re
from typing import NamedTuple

from torusgui.analysis.results import Analysis
from torusgui.clinic.study import OTHER_NUMBER, Factor

_QUOTED = re.compile("“([^“”]*)”")


class Piece(NamedTuple):
    kind: str
    text: str


def described_factors(analysis: Analysis) -> list[Factor]:
    """For the table of the eyes at baseline: age and sex, the covariates, and whatever else the user has ticked."""
    eyes = analysis.eyes
    usual = [next((each for each in eyes.columns if each.about == about), None) for about in ("age", "sex")]
    ticked = [each for each in eyes.columns if each.column in analysis.settings.described]
    covariates = [each.in_natural_order() for each in eyes.covariates]
    return list({each.column: each for each in (*usual, *covariates, *ticked) if each}.values())


def pieces_of_text(analysis: Analysis) -> list[Piece]:
    study, table, roles = analysis.imported.study, analysis.inputs.table, analysis.inputs.roles
    said = [finding.text for finding in roles.findings] + [remark.message for remark in analysis.imported.remarks]
    mentioned = [name for text in said for name in _QUOTED.findall(text) if name in table.names]
    printed = {*analysis.settings.named_columns, *(each.column for each in described_factors(analysis))}
    factors = [*study.covariates, *(each for each in study.columns if each.column in printed)]
    screened = [each.name for each in study.columns if each.is_baseline]
    by_kind = {
        "Visit": [
            *(visit.key for visit in study.visits),
            *(each.when for each in study.numbers if (each.place or 0) % 1),
        ],
        "Group": study.groups,
        "Covariate": [factor.name for factor in factors],
        "Category": [level for factor in factors for level in (factor.levels or ())[:50]],
        "Number": [each.name for each in study.numbers if each.kind == OTHER_NUMBER],
        "Calculator": [each.name for each in study.predictions],
        "Filter": filter(None, (roles.filter and roles.filter.values) or ()),
        "File": [table.source.name],
        "Column": [*roles.columns, *mentioned, *screened],
    }
    pieces: dict[str, Piece] = {}
    for kind, texts in by_kind.items():
        pieces |= {text: Piece(kind, text) for text in texts if text not in pieces}
    return list(pieces.values())


def label(analysis: Analysis, text: str) -> str:
    return dict(analysis.inputs.labels).get(text, text)


def relabelled(analysis: Analysis, sentence: str) -> str:
    """For sentences about the file, which quote its text as it stands."""
    return _QUOTED.sub(lambda found: f"“{label(analysis, found[1])}”", sentence)
