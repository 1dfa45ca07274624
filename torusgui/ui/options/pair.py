"""The two readings to compare, and the visit before surgery."""

from functools import partial

from torusgui.ui.controls.form import Form
from torusgui.ui.options.base import Controls

_MOST_LISTED = 200


class PairControls(Controls):
    def add_to(self, form: Form) -> None:
        part = form.part(lambda: self.eyes and len(self.eyes.visits) > 2)
        part.heading("Readings to compare")
        for place, (label, tip) in enumerate(
            (("From", "The reading to start from"), ("To", "The reading to compare with it"))
        ):
            part.choice(label, tip, self._visits, partial(self._chosen, place), partial(self._choose, place))

    def add_surgery(self, form: Form) -> None:
        form.part(lambda: len(self._times()) > 1).choice(
            "Before surgery",
            "The last visit before the operation. A change from there is surgically induced astigmatism.",
            lambda: [("(no visit)", None), *self._times()[:-1]],
            lambda: next((v.when for v in reversed(self.eyes.visits if self.eyes else ()) if v.before_surgery), None),
            lambda when: self.workspace.change_roles(before_surgery=when),
        )

    def _visits(self) -> list[tuple[str, str]]:
        return [(visit.name, visit.key) for visit in self.eyes.visits[:_MOST_LISTED]] if self.eyes else []

    def _times(self) -> list[tuple[str, str]]:
        visits = [visit for visit in (self.eyes.visits[:_MOST_LISTED] if self.eyes else ()) if not visit.stands_in]
        return list({v.when: (v.name if v.key == v.when else v.when, v.when) for v in visits if v.when}.values())

    def _chosen(self, place: int) -> str:
        assert self.eyes is not None
        pair, keys = self.inputs.settings.rules.pair, [visit.key for visit in self.eyes.visits]
        return pair[place] if pair and set(pair) <= set(keys) else keys[self.eyes.pair[place]]

    def _choose(self, place: int, key: str) -> None:
        """If that is the other reading, the other moves on to its neighbour."""
        pair, keys = [self._chosen(0), self._chosen(1)], [key for _, key in self._visits()]
        if key == pair[1 - place] and key in keys:
            beside = keys.index(key) + (-1 if place else 1)
            pair[1 - place] = keys[beside] if 0 <= beside < len(keys) else pair[place]
        pair[place] = key
        self.workspace.change_rules(pair=tuple(pair))
