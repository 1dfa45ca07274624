"""Which saved comparisons of models no longer give the right prediction."""

from collections.abc import Collection

from torusgui.analysis.results import Analysis
from torusgui.progress import SILENT
from torusgui.stats.regression.vector_groups import GroupRegressions
from torusgui.topics.fit.group_laws import GROUP_LAWS
from torusgui.topics.regression.slopes import can_regress_vectors, planned_readings
from torusgui.topics.regression.stages import COMPARISON

_POOLED = "made one prediction for groups that differ"
_LEFT_OUT = "lacked the vector regression, which now works where many cylinders are zero or unchanged"


def why_outdated(analysis: Analysis, saved: Collection[str]) -> str | None:
    """Completes "Some results saved in the project …". `saved` are the keys of all its results."""
    if (compared := COMPARISON.of(analysis)) is None:
        return None
    is_from_before_groups = GROUP_LAWS.key not in saved and GROUP_LAWS.applies(analysis)
    if is_from_before_groups and not analysis.settings.is_published_protocol:
        by_group = GROUP_LAWS.compute(analysis, SILENT)
        if by_group and by_group.is_better:
            return _POOLED
    if not can_regress_vectors(analysis):
        return None
    plan, vector = planned_readings(analysis, SILENT)[0].plan, compared.models.get("vector")
    if plan.own and not (vector and isinstance(vector.model, GroupRegressions)):
        return _POOLED
    return _LEFT_OUT if plan.by_least_squares and vector is None else None
