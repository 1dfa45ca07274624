"""An answer as a table: a row for each level, and then one for each difference."""

from torusgui.clinic.comparison import Value
from torusgui.clinic.question import NO_FACTOR
from torusgui.content.blocks import Table
from torusgui.content.words import NONE, capitalised, number, p_cell, percent, resampling_unit, sentences
from torusgui.topics.question.answer import Level, Pair
from torusgui.topics.question.outcome import Kind
from torusgui.topics.question.wording import Wording, factor_name, subset_name

_SHARES_BESIDE = 3  # more than these have a table of their own


def title_of(words: Wording) -> str:
    question = words.answer.question
    by = (
        ""
        if question.factor == NO_FACTOR
        else f" by {factor_name(words.analysis, question.factor).removeprefix('the ')}"
    )
    among = f", in {subset_name(words.analysis, question.among)}" if question.among else ""
    return capitalised(f"{words.name}{by}{among}")


def tables_of(words: Wording) -> list[Table]:
    answer, limits = words.answer, words.outcome.limits
    headings = [f"≤{limit:g}{words.unit.symbol}" for limit in limits]
    has_shares_beside = len(limits) <= _SHARES_BESIDE
    rows = [_of_level(words, level, headings if has_shares_beside else []) for level in answer.means]
    rows += _tests(words)
    columns = ["", "Eyes", "Before", _estimate(words), "Change", "Total SD", "SD", *headings, "p", "Holm's p"]
    columns = [name for name in columns if any(row.get(name) for row in rows)]
    cells = [tuple(row.get(name, "") for name in columns) for row in rows]
    found = [Table(title_of(words), tuple(columns), "wr", cells, _note(words))]
    if not has_shares_beside:
        shares = [(words.label(level.place), *map(percent, level.shares)) for level in answer.means]
        edges = (f"At most ({words.unit.symbol.strip()})", *(f"{limit:.2f}" for limit in limits))
        found.append(Table(f"{capitalised(words.name)}: share of eyes", edges, "wr", shares))
    return found


def _estimate(words: Wording) -> str:
    return f"Value (95% {'region' if words.outcome.kind is Kind.VECTOR else 'CI'})"


def with_limits(words: Wording, found: Value) -> str:
    """The unit is in the table's note."""
    value = words.value(found).replace(words.unit.symbol, "", 1)
    if found.x is None:
        value = words.digits(found.value, words.decimals(found))
    return f"{value} ({words.limits(found)})" if words.limits(found) else value


def _of_level(words: Wording, level: Level, headings: list[str]) -> dict[str, str]:
    row = {
        "": words.label(level.place),
        "Eyes": number(level.eyes, 0),
        _estimate(words): with_limits(words, level.mean),
    }
    if level.before is not None and level.change:
        row["Before"] = words.digits(level.before)
        if len(words.answer.pairs) <= 1:  # beside Holm's p there is no room for it
            row["Change"] = with_limits(words, level.change)
    if words.outcome.kind not in (Kind.RATIO, Kind.SHARE) and not words.outcome.precisions:
        row["Total SD" if words.outcome.kind is Kind.VECTOR else "SD"] = (
            NONE if level.sd is None else words.digits(level.sd)
        )
    if words.answer.question.factor == NO_FACTOR and level.mean.p is not None:
        row["p"] = p_cell(level.mean.p)
    return row | dict(zip(headings, map(percent, level.shares), strict=False))


def comparison_rows(words: Wording) -> list[tuple[str, str, str]]:
    """Each test's name, its value and its own p."""
    return [(row[""], row.get(_estimate(words), ""), row["p"]) for row in _tests(words)]


def _tests(words: Wording) -> list[dict[str, str]]:
    """After a null test of all the levels, no pair is listed."""
    answer, rows = words.answer, []
    has_several = len(answer.pairs) > 1
    if answer.unlike_slopes is not None:
        return [{"": "Any difference", "p": p_cell(answer.p)}]
    if has_several:
        rows.append({"": "Any difference", "p": p_cell(answer.p)})
    for pair in answer.pairs if answer.is_clear or not has_several else ():
        row = _of_difference(words, _name_of(words, pair), pair.difference)
        rows.append(row | {"Holm's p": p_cell(pair.holm_p)} if has_several and pair.holm_p is not None else row)
    if answer.slope:
        name = "Trend, for each level" if answer.levels else f"For a rise of {words.step:,g}"
        rows.append(_of_difference(words, name, answer.slope.times(words.step)))
    return rows


def _name_of(words: Wording, pair: Pair) -> str:
    reference = "the rest" if pair.reference is None else words.label(pair.reference)
    return f"{words.label(pair.level)} {'÷' if words.outcome.kind is Kind.RATIO else '−'} {reference}"


def _of_difference(words: Wording, name: str, found: Value) -> dict[str, str]:
    return {"": name, _estimate(words): with_limits(words, found), "p": p_cell(found.p)}


def _note(words: Wording) -> str:
    answer, kind = words.answer, words.outcome.kind
    unit = f", in {words.unit.symbol.strip().replace('°', 'degrees')}" if words.unit.symbol else ""
    what = {Kind.RATIO: "Geometric means", Kind.VECTOR: "Mean vectors", Kind.SHARE: "Shares"}.get(kind, "Means")
    limits = "the range of sizes in each 95% region" if kind is Kind.VECTOR else "95% confidence intervals"
    has_holm = len(answer.pairs) > 1 and answer.is_clear
    return sentences(
        f"{what}{unit}, with {limits} by {resampling_unit(words.analysis)}.",
        "Each pair is compared within the eyes that have both." if words.is_by_method and answer.pairs else "",
        f"Differences are adjusted for {words.adjusted_for}, and the means are not." if words.adjusted_for else "",
        "An interval goes with its own p. Holm's p allows for the number of comparisons: judge by that." * has_holm,
        "The eyes did not start alike, so differences may be biased." if answer.imbalance else "",
    )
