"""One eye as it is read, at every visit. Before the study can be read, it shows what there is so far."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QFrame, QListView, QListWidget, QListWidgetItem, QWidget

from torusgui.analysis.inputs import Inputs
from torusgui.analysis.results import Analysis
from torusgui.clinic.acuity import CDVA, EITHER_ACUITY, TARGET_SPHERE, UDVA
from torusgui.clinic.axes import Scale
from torusgui.clinic.study import LENS_AXIS, MISALIGNMENT, ROTATION, SIDES, Visit
from torusgui.content import words
from torusgui.importing.meaning.measured import Reasons, read_measure
from torusgui.importing.pointing.eye_readings import eye_readings
from torusgui.importing.pointing.uses import lacks
from torusgui.ui.controls.widgets import Label, column, tooltip
from torusgui.ui.sheet.look import BAND, reading_title, tint, visit_names

_MOST_SHOWN = 60
_ROWS_READ = 40
"""How a column is written, in hundredths for example, shows only over many rows."""


class Card(NamedTuple):
    title: str
    value: str
    visit: int | None
    columns: list[str]
    tip: str = ""


def cards_of_eye(analysis: Analysis, eye: int) -> Iterator[Card]:
    cohort, eyes, roles = analysis.cohort, analysis.eyes, analysis.inputs.roles
    on_row, colours = int(eyes.key[eye] % 2), visit_names(roles)

    def card(visit: Visit, title: str, colour: int | None, columns: list[str]) -> Card:
        reason = eyes.reasons[visit.reason[eye]] if visit.reason[eye] >= 0 else None
        value = cohort.measurement(visit, eye) or str(reason.cause if reason else "")
        return Card(title, value, colour, columns, reason.text if reason else "")

    for visit in [visit for visit in eyes.visits if not visit.stands_in][:_MOST_SHOWN]:
        reading = roles.readings[visit.reading]
        needs_saying = visit.before_surgery and "pre" not in visit.name.lower()
        title = f"{visit.name}, before surgery" if needs_saying else visit.name
        colour = visit.place if roles.visits else colours.index(reading.visit)
        yield card(visit, title, colour, reading.measures[on_row].columns)
    if eyes.change:
        yield card(eyes.change, "Change", None, roles.change[0].columns)
    if eyes.lens and roles.lens_intended:
        yield Card("Lens, intended", _degrees(eyes.lens.intended[eye]), None, list(roles.lens_intended))
    for number in eyes.numbers[:_MOST_SHOWN]:
        is_lens, value = number.kind == LENS_AXIS, number.values[eye]
        title = ", ".join(filter(None, ("Lens" if is_lens else number.name, number.when)))
        written = _written(number.kind, value)
        yield Card(title, written, colours.index(number.when) if number.when in colours else None, [*number.columns])
    for prediction in eyes.predictions[:_MOST_SHOWN]:
        vector = complex(prediction.vectors[eye])
        axis = _degrees(np.degrees(np.angle(vector)) / 2 % 180)
        written = axis if np.isnan(vector) else f"{abs(vector):.2f} D" + (f" @ {axis}" if vector else "")
        names = [name for measure in roles.predictions for name in measure.columns]
        own = [name for name in names if prediction.name.casefold() in name.casefold()]
        yield Card(f"Predicted, {prediction.name}", written, None, own or names)


def _written(kind: str, value: float) -> str:
    if kind in (LENS_AXIS, MISALIGNMENT, ROTATION) or np.isnan(value):
        return _degrees(value)
    if kind in (UDVA, CDVA, EITHER_ACUITY):
        return "off the chart" if np.isinf(value) else f"{words.number(value)} logMAR"
    return f"{words.number(value)} D" if kind == TARGET_SPHERE else f"{value:.4g}"


def cards_of_row(inputs: Inputs, place: int) -> Iterator[Card]:
    roles, scale = inputs.roles, inputs.settings.rules.scale
    table = inputs.table.take(np.array([place, *range(min(len(inputs.table), _ROWS_READ))]))
    for block in eye_readings(roles)[:_MOST_SHOWN]:
        title = reading_title(*block.key) or "Reading"
        colour = None if roles.visits else visit_names(roles).index(block.visit)
        if lacking := lacks(block.measure):
            yield Card(title, f"Needs {lacking}", colour, block.columns)
            continue
        reasons = Reasons()
        read = read_measure(table, block.measure, roles.radians, scale.limit, reasons)
        size = np.nan if read.cylinder is None else read.cylinder[0]
        if read.reason[0] >= 0:
            reason = reasons.all[read.reason[0]]
            yield Card(title, "0.00 D, no axis" if size == 0 else reason.cause, colour, block.columns, reason.text)
        else:
            axis = scale.write(float(read.axis[0]), 0)
            yield Card(title, axis if np.isnan(size) else f"{size:.2f} D @ {axis}", colour, block.columns)


def who(analysis: Analysis, eye: int) -> str:
    eyes, rules = analysis.eyes, analysis.cohort.rules
    group = f", {eyes.groups[eyes.group[eye]]}" if eyes.group[eye] >= 0 else ""
    how = ["steep meridians"] if rules.scale.is_astigmatism else []
    if rules.mirror_left and SIDES[eyes.side[eye]] == "OS":
        how.append("mirrored")
    if rules.vertex_mm is not None:
        how.append("at the cornea")
    return f"{eyes.label(eye)}{group}, as read" + (f" ({', '.join(how)})" if how else "")


def _degrees(axis: float) -> str:
    return "Not given" if np.isnan(axis) else Scale(2).write(float(axis), 0)


class SampleStrip(QWidget):
    chosen = Signal(list)
    """The columns of the card that the user has picked."""

    def __init__(self) -> None:
        super().__init__()
        self.cards: list[Card] = []
        self.title, self._list = Label(), QListWidget()
        self.title.setWordWrap(False)
        self._list.setAccessibleName("The eye as read")
        self._list.setFlow(QListView.Flow.LeftToRight)
        self._list.setFrameShape(QFrame.Shape.NoFrame)
        self._list.setSpacing(2)
        self._list.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self._list.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self._list.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list.horizontalScrollBar().rangeChanged.connect(self._fit)
        for signal in (self._list.itemClicked, self._list.itemActivated):
            signal.connect(lambda item: self.chosen.emit(self.cards[self._list.row(item)].columns))
        self.setLayout(column(self.title, self._list, spacing=2))
        self._fit()

    def show_cards(self, title: str, cards: list[Card]) -> None:
        self.title.setText(title)
        self.title.setToolTip(tooltip(title))
        self.cards, metrics = cards, self.fontMetrics()
        while self._list.count() > len(cards):
            self._list.takeItem(len(cards))
        for place, card in enumerate(cards):
            item = self._list.item(place) or QListWidgetItem(self._list)
            lines = [metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, 230) for text in (card.title, card.value)]
            item.setText("\n".join(lines))
            item.setToolTip(tooltip(card.tip or "Click to go to its columns"))
            item.setBackground(tint(card.visit, BAND))
            item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            item.setSizeHint(QSize(max(map(metrics.horizontalAdvance, lines)) + 22, self._card_height))

    @property
    def _card_height(self) -> int:
        return 2 * self.fontMetrics().lineSpacing() + 10

    def _fit(self) -> None:
        bar = self._list.horizontalScrollBar()
        self._list.setFixedHeight(self._card_height + 4 + (bar.sizeHint().height() if bar.maximum() else 0))
