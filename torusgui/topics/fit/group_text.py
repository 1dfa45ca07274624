"""Does each group need a model of its own, and which describes it?"""

from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Block, Heading, Paragraph, Style, Table, shown
from torusgui.content.names import group_label, pair_names, short_group, the_group
from torusgui.content.view import View
from torusgui.content.words import SYMBOLS, interval, joined, number, sentences
from torusgui.stats.toroidal.fitting import PARAMETERS
from torusgui.topics.eyes.cautions import SMALL_SAMPLE
from torusgui.topics.fit import laws_text, picker
from torusgui.topics.fit.figures import density, extended_density
from torusgui.topics.fit.gathering import gathering
from torusgui.topics.fit.group_laws import GROUP_LAWS
from torusgui.topics.fit.laws import LAWS

_RIVAL = {"toroidal": "extended", "extended": "toroidal"}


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
    if found.is_better:
        return (
            f"The groups differ in how {response} follows {predictor}. A model for each predicts unseen patients "
            "clearly better than one for all."
        )
    which = "" if len(found.own) == len(picker.choices(analysis)) else " that is large enough"
    return (
        f"A model for each group{which} does not predict unseen patients clearly better than one for all, so what "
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
        if len(members) == len(picker.choices(analysis)):
            where = "every group"
        finding = (
            f"the {winner} model describes the eyes better than the {_RIVAL[winner]} one"
            if winner
            else "neither model is clearly better"
        )
        said.append(f"In {where}, {finding}.")
    return " ".join(said)


def _estimates_table(analysis: Analysis, groups: list[int]) -> Table:
    found, rows = GROUP_LAWS(analysis), []
    for group in groups:
        fit = found.own[group].toroidal
        cells = [number(getattr(fit.distribution, name), 3) for name in PARAMETERS]
        rows.append((group_label(analysis, group), number(fit.n, 0), *cells, number(fit.loglik)))
    note = (
        f"Each is the global maximum for that group alone. With fewer than {SMALL_SAMPLE} eyes, or a nearly random "
        "axis, λ may be far off. For one group's intervals and tests, filter the study to that group. In predicting "
        f"the second axis of unseen patients, the better model's gain is {number(found.gain)} by group and "
        f"{number(found.pooled_gain)} pooled (95% interval for the difference "
        f"{interval((found.lead.low, found.lead.high))})."
    )
    columns = ("Group", "Eyes", *SYMBOLS.values(), "Log-lik.")
    return Table("Estimates of the toroidal model, by group", columns, "wr", rows, note)
