"""One result: how it is worked out, when it applies, and what it rests on."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Generic, TypeVar

from torusgui.analysis.results import Analysis
from torusgui.progress import Progress

T = TypeVar("T")


class State(Enum):
    DOES_NOT_APPLY = auto()
    NOT_YET = auto()
    FAILED = auto()
    DONE = auto()


@dataclass(frozen=True, eq=False)
class Stage(Generic[T]):
    key: str
    """Projects save the result under it."""
    label: str
    compute: Callable[[Analysis, Progress], T | None]
    applies: Callable[[Analysis], bool]
    rests_on: str
    """Names in `fingerprints.digests_of`."""
    effort: float = 0.1
    after: "Stage[Any] | None" = None
    """One whose result it needs."""
    is_detail: bool = False
    """Whether only a section's details use it, so that the findings need not wait for it."""
    revision: int = 1
    """Raise it when the method or the fields of its result change, and saved results are worked out again."""

    @property
    def kind(self) -> Any:
        """What `compute` says that it returns. Projects save and check the result as that."""
        return self.compute.__annotations__["return"]

    def __call__(self, analysis: Analysis) -> T:
        """Its result, which must be there."""
        found = self.of(analysis)
        assert found is not None
        return found

    def of(self, analysis: Analysis) -> T | None:
        result = analysis.results.get(self.key)
        return result.value if result else None

    def state(self, analysis: Analysis) -> State:
        if result := analysis.results.get(self.key):
            if result.has_failed:
                return State.FAILED
            return State.DOES_NOT_APPLY if result.value is None else State.DONE
        if not self.applies(analysis):
            return State.DOES_NOT_APPLY
        needed = self.after.state(analysis) if self.after else State.DONE
        return State.NOT_YET if needed is State.DONE else needed
