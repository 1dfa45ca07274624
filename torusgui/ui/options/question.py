"""The study's question, as a sentence of drop-downs."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy

from torusgui.analysis.results import Analysis
from torusgui.clinic.notation import read_number
from torusgui.clinic.question import MOST_QUESTIONS, Question
from torusgui.content.words import joined
from torusgui.errors import InputError
from torusgui.topics.question import choices
from torusgui.topics.question.factors import factors_of
from torusgui.topics.question.plan import filled_in, study_wide_adjusters
from torusgui.topics.question.wording import heading
from torusgui.ui.controls.form import Form
from torusgui.ui.controls.widgets import Label, literal, tooltip
from torusgui.ui.options.base import Controls


class QuestionControls(Controls):
    """They list what the latest analysis offers, so they stay while an answer is worked out."""

    def add_sentence(self, form: Form) -> None:
        line = form.side_by_side()
        _word(line, "Compare")
        tip = "What was measured in each eye"
        line.choice("", tip, self._outcomes, lambda: self._filled.outcome, self._put_outcome, "Outcome")
        _word(line, "by")
        tip = "What the eyes differ in. Any column of your file will do."
        line.choice("", tip, self._factors, lambda: self._filled.factor, self._put_factor, "Factor")
        _word(line, "adjusted for")
        self._add_adjusters(line)
        _word(line, "in")
        among = partial(self._put, "among")
        line.choice("", "Which eyes to take", self._subsets, lambda: self._asked.among, among, "Eyes")

    def add_details(self, form: Form) -> None:
        """What seldom changes stands among the tab's other options."""
        form.heading("The question")
        tip = "Type the values at which to cut it, such as 60 70, to compare bands. Leave it empty for a slope."
        form.part(self._is_by_a_number).entry("Bands at", tip, self._cuts, self._put_cuts).setPlaceholderText("none")
        tip = "Tick this only if chance decided which treatment each patient had"
        form.part(self._can_be_randomised).check("The groups were randomised", tip, *self.bind("settings.randomised"))
        tip = "It stays in the findings and the report, and you can then ask another"
        form.button("Keep this question", tip, self._keep, self._can_keep)
        kept = form.part(lambda: self.inputs.settings.questions[1:])
        _menu_button(kept, "Remove a kept question", "Take one out of the findings and the report", self._list_kept)

    @property
    def _latest(self) -> Analysis:
        assert self.workspace.latest is not None
        return self.workspace.latest

    @property
    def _asked(self) -> Question:
        return self.inputs.settings.questions[0]

    @property
    def _filled(self) -> Question:
        return filled_in(self._latest, self._asked)

    def _ask(self, **changes: Any) -> None:
        self.workspace.change_inputs(settings=self.inputs.settings.asking(replace(self._asked, **changes)))

    def _put(self, name: str, value: object) -> None:
        self._ask(**{name: value})

    def _outcomes(self) -> list[tuple[str, str]]:
        return choices.outcomes_for(self._latest, self._filled)

    def _factors(self) -> list[tuple[str, str]]:
        return choices.factors_for(self._latest, self._filled)

    def _subsets(self) -> list[tuple[str, tuple[str, str] | None]]:
        return choices.subsets_for(self._latest, self._filled)

    def _put_outcome(self, outcome: str) -> None:
        if outcome != self._filled.outcome:
            keeps_factor = choices.suits(self._latest, outcome, self._asked.factor)
            self._ask(outcome=outcome, margin=None, factor=self._asked.factor if keeps_factor else None)

    def _put_factor(self, factor: str) -> None:
        if factor != self._filled.factor:
            self._ask(factor=factor, cuts=(), adjusted_for=tuple(k for k in self._asked.adjusted_for if k != factor))

    def _add_adjusters(self, line: Form) -> None:
        tip = "Other things that may differ between the eyes. Tick a second factor here to study both."
        button = _menu_button(line, "Adjusted for", tip, self._list_adjusters)
        button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        button.setStyleSheet("text-align: left; padding: 3px 6px")

        def name_them() -> None:
            names = joined(choices.adjuster_names(self._latest, self._filled)) or "no others"
            button.setText(literal(names))

        line.on_refresh(name_them)

    def _list_adjusters(self, menu: QMenu) -> None:
        always = study_wide_adjusters(self._latest)
        for name, key in choices.adjusters_for(self._latest, self._filled):
            action = menu.addAction(literal(f"{name} (set on the Data tab)" if key in always else name))
            action.setCheckable(True)
            action.setChecked(key in always or key in self._asked.adjusted_for)
            action.setEnabled(key not in always)
            action.toggled.connect(partial(self._adjust, key))

    def _adjust(self, key: str, is_on: bool) -> None:
        others = tuple(each for each in self._asked.adjusted_for if each != key)
        self._ask(adjusted_for=(*others, key) if is_on else others)

    def _is_by_a_number(self) -> bool:
        factor = factors_of(self._latest).get(self._filled.factor or "")
        return factor is not None and factor.levels is None

    def _cuts(self) -> str:
        return " ".join(f"{cut:g}" for cut in self._asked.cuts)

    def _put_cuts(self, text: str) -> str | None:
        """A comma between digits is a decimal one."""
        typed = [read_number(piece) for piece in re.split(r"[;\s]+|,(?!\d)", text) if piece]
        try:
            self._ask(cuts=tuple(sorted(set(typed))))
        except InputError as error:
            return f"{error} Put a space between them."
        return None

    def _can_be_randomised(self) -> bool:
        return bool(self._latest.eyes.groups) or self._filled.factor in factors_of(self._latest)

    def _can_keep(self) -> bool:
        questions = self.inputs.settings.questions
        return self._filled not in questions[1:] and len(questions) < MOST_QUESTIONS

    def _keep(self) -> None:
        self.workspace.change_settings(questions=(*self.inputs.settings.questions, self._filled))
        self.workspace.notified.emit("Kept. Change the question at the top to ask another.", False)

    def _list_kept(self, menu: QMenu) -> None:
        for place, question in enumerate(self.inputs.settings.questions[1:], 1):
            menu.addAction(literal(heading(self._latest, question)), partial(self._remove, place))

    def _remove(self, place: int) -> None:
        questions = self.inputs.settings.questions
        self.workspace.change_settings(questions=questions[:place] + questions[place + 1 :])


def _word(line: Form, text: str) -> None:
    word = line.add(Label(text, "bold"))
    word.setWordWrap(False)
    word.setMinimumWidth(word.sizeHint().width())
    word.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)


def _menu_button(form: Form, name: str, tip: str, fill: Callable[[QMenu], None]) -> QPushButton:
    """Its menu is filled as it opens."""
    button = form.add(QPushButton(name))
    button.setAccessibleName(name)
    button.setToolTip(tooltip(tip))
    button.setMenu(menu := QMenu(button))
    menu.aboutToShow.connect(menu.clear)
    menu.aboutToShow.connect(lambda: fill(menu))
    return button
