"""Does each group need a model of its own, and which describes it?"""

from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Block, Heading, Paragraph, Style, Table, shown
from torusgui.content.names import group_label, pair_names, short_group, the_group
from torusgui.content.view import View
from torusgui.content.words import NONE, SYMBOLS, interval, joined, number, sentences
from torusgui.stats.toroidal.fitting import PARAMETERS
from torusgui.topics.eyes.cautions import SMALL_SAMPLE
from torusgui.topics.fit import laws_text, picker
from torusgui.topics.fit.figures import density, extended_density
from torusgui.topics.fit.gathering import gathering
from torusgui.topics.fit.group_laws import GROUP_LAWS
from torusgui.topics.fit.laws import LAWS


def section(analysis: Analysis, view: View, style: Style) -> list[Block]:
    groups = picker.shown_groups(analysis, view)
    own = [group for group in groups if picker.own_laws(analysis, group)]
    blocks: list[Block] = [Paragraph(verdict(analysis), style), *picker.about_pooling(analysis, view)]
    if LAWS.of(analysis) is None:
        blocks.append(shown(density(analysis, groups)))
    else:
        if own:
            where = gathering(analysis, own[0]) if len(groups) == 1 else ""
            blocks.append(Paragraph(sentences(_better_laws(analysis, own), where)))
        both = density(analysis, groups), extended_density(analysis, groups)
        blocks += [shown(*both)] if len(groups) == 1 else map(shown, both)
        blocks += [laws_text.group_scores_table(analysis, own)] if own else []
    if own:
        blocks += [Heading("Banerjee and Biswas's toroidal model"), _estimates_table(analysis, own)]
    return blocks


def details(analysis: Analysis, view: View) -> list[Block]:
    own = {group: picker.own_laws(analysis, group) for group in picker.shown_groups(analysis, view)}
    laws = {group: each.laws.extended for group, each in own.items() if each and each.laws}
    return [Heading("The extended model"), laws_text.estimates_table(analysis, laws)] if laws else []


def verdict(analysis: Analysis) -> str:
    if (found := GROUP_LAWS.of(analysis)) is None:
        return "No group is large enough for a model of its own, so each is shown over the model of all eyes."
    predictor, response = pair_names(analysis)
    gains = f"gain {number(found.gain)} against {number(found.pooled_gain)}"
    if found.is_better:
        return (
            f"The groups differ in how {response} follows {predictor}. A model for each predicts unseen patients "
            f"clearly better than one for all ({gains})."
        )
    return (
        f"A model for each group does not clearly predict unseen patients better than one for all ({gains}), so what "
        "differs between these fits may be chance."
    )


def _better_laws(analysis: Analysis, groups: list[int]) -> str:
    by_winner: dict[str | None, list[int]] = {}
    for group in groups:
        laws = picker.extended_fit(analysis, group)
        by_winner.setdefault(laws.contest.winner if laws and laws.contest else None, []).append(group)
    said = []
    for winner, members in by_winner.items():
        names = joined([short_group(analysis, group) for group in members])
        where = the_group(analysis, members[0]) if len(members) == 1 else names
        finding = f"the {winner} model is the better of the two" if winner else "neither model is clearly the better"
        said.append(f"In {where}, {finding}.")
    return " ".join(said)


def _estimates_table(analysis: Analysis, groups: list[int]) -> Table:
    found, rows = GROUP_LAWS(analysis), []
    for group in groups:
        fit, errors = found.own[group].toroidal, found.own[group].errors
        cells = [
            f"{number(getattr(fit.distribution, name))} ({NONE if errors[name] is None else number(errors[name])})"
            for name in PARAMETERS
        ]
        rows.append((group_label(analysis, group), number(fit.n, 0), *cells, number(fit.loglik)))
    notes = [
        "Each is the global maximum for that group alone. Standard errors are in brackets: they treat fellow eyes as "
        "independent, and there is none for an estimate at its limit. For one group's intervals and tests, filter the "
        "study to that group."
    ]
    if any(found.own[group].toroidal.n < SMALL_SAMPLE for group in groups):
        notes.append(f"With fewer than {SMALL_SAMPLE} eyes a group's estimates are rough, and λ may be far off.")
    notes.append(
        f"Fitting by group changes the gain in the second axis of unseen patients by {number(found.lead.lead)} (95% "
        f"interval {interval((found.lead.low, found.lead.high))}); 0 is a blind guess's gain."
    )
    columns = ("Group", "Eyes", *SYMBOLS.values(), "Log-lik.")
    return Table("Estimates of the toroidal model, by group", columns, "wr", rows, " ".join(notes))
