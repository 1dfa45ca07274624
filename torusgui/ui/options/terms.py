"""The group and covariates of the eye to predict for."""

from math import isfinite

from torusgui.analysis.terms import Coded
from torusgui.clinic.notation import read_number
from torusgui.topics.fit import picker
from torusgui.ui.controls.form import Form
from torusgui.ui.options.base import Controls

_MOST_SHOWN = 8


class TermControls(Controls):
    def add_to(self, form: Form) -> None:
        for place in range(_MOST_SHOWN):
            self._add_term(form, place)

    def _add_term(self, form: Form, place: int) -> None:
        def term() -> Coded:
            return self._terms()[place]

        def name() -> str:
            return term().factor.name

        def levels() -> list[tuple[str, int]]:
            names = term().factor.levels or ()
            return [(names[level], level) for level in term().levels]

        def value() -> float | None:
            found = dict(self.workspace.view.terms).get(term().factor.column)
            return found if not term().levels or found in term().levels else term().levels[0]

        def put_number(text: str) -> str | None:
            number = read_number(text)
            if text.strip() and not (isfinite(number) and abs(number) < 1e9):
                return "Type a number, or leave it empty for the study's average."
            self._put(term(), number if text.strip() else None)
            return None

        shown = form.part(lambda: place < len(self._terms()))
        tip = "Of the eye to predict for"
        shown.part(lambda: term().levels).choice(name, tip, levels, value, lambda level: self._put(term(), level))
        shown.part(lambda: not term().levels).entry(
            name, tip, lambda: "" if value() is None else f"{value():g}", put_number
        ).setPlaceholderText("average")

    def _terms(self) -> tuple[Coded, ...]:
        latest = self.workspace.latest
        if latest is None:
            return ()
        # Where groups are shown, the picker has said which.
        asks_the_group = not picker.is_by_group(latest, self.workspace.view)
        return tuple(coded for coded in latest.terms.coded if asks_the_group or not coded.is_group)

    def _put(self, term: Coded, value: float | None) -> None:
        terms = dict(self.workspace.view.terms) | {term.factor.column: value}
        self.workspace.change_view(terms=tuple((column, float(v)) for column, v in terms.items() if v is not None))
