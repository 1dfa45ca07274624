"""What a guess rests on, and what follows from that."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Evidence = Literal["for", "none", "against"]
Matter = Literal[
    "order", "not_a_visit", "fellow_eyes", "stranger", "surgery", "pair",
    "meridian", "crossed", "cylinder", "rows", "sheets", "dates", "group", "scale", "correction", "note",
]  # fmt: skip
_OF_VISITS = ("order", "not_a_visit", "fellow_eyes", "stranger", "surgery", "pair")
_TOPICS = dict.fromkeys(_OF_VISITS, "visits") | {"sheets": "rows", "crossed": "meridian"}
_TOPICS |= dict.fromkeys(("scale", "correction"), "acuity")
FLAGS = {
    "visits": "--predictor and --response, or --visits EARLIER LATER",
    "meridian": "--predictor-meridian and --response-meridian",
    "cylinder": "--predictor-cylinder and --response-cylinder",
    "rows": "--doubtful-rows use or --doubtful-rows skip",
    "dates": "--dates day-first, month-first, year-first or half-converted",
    "group": "--group-slips merge or --group-slips keep",
}


@dataclass(frozen=True)
class Finding:
    """With evidence for a guess, `text` says why. Otherwise it is a question. It quotes headers, and never a cell."""

    matter: Matter
    evidence: Evidence
    text: str
    about: tuple[str, ...] = ()
    """Columns, or the key of a set of rows."""

    @property
    def topic(self) -> str:
        return _TOPICS.get(self.matter, self.matter)


@dataclass(frozen=True)
class Outcomes:
    """The one place where evidence decides what happens, for the window and the command line alike."""

    reasons: tuple[Finding, ...]
    """Read so, and shown."""
    doubts: tuple[Finding, ...]
    """Read in the likely way, and asked. Until they are answered, every report starts with them."""
    objections: tuple[Finding, ...]
    """Nothing is read until they are answered."""

    @classmethod
    def of(cls, findings: Iterable[Finding]) -> "Outcomes":
        distinct = tuple(dict.fromkeys(findings))
        reasons, doubts, objections = (
            tuple(finding for finding in distinct if finding.evidence == evidence)
            for evidence in ("for", "none", "against")
        )
        return cls(reasons, doubts, objections)

    @property
    def questions(self) -> tuple[Finding, ...]:
        return self.objections + self.doubts
