"""The names under which values are saved. They are the format: a field renamed in the code keeps its name here.

An entry lists a class's saved names. `saved=field` stands for one whose field is now called something else.
"""

import types
import typing
from dataclasses import is_dataclass
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

from torusgui.analysis import results
from torusgui.analysis.inputs import Settings
from torusgui.analysis.simulation import Design, Planning
from torusgui.analysis.trial import Trial
from torusgui.clinic import alpins, follow_up, group_tests, vectors
from torusgui.clinic.cohort import Rules
from torusgui.clinic.incision import IncisionSummary
from torusgui.content.view import ReportOptions, View
from torusgui.figures.torus.camera import Camera
from torusgui.figures.torus.scene import TorusOptions
from torusgui.importing import roles
from torusgui.importing.evidence import Finding
from torusgui.importing.table import RowSet, Source
from torusgui.project.model import Remembered, SavedResults, SavedWork
from torusgui.stats import effects, regions, resampling, studies, turns
from torusgui.stats.fitting import FitResult
from torusgui.stats.patient_tests import Estimate
from torusgui.stats.regression import comparison, lines
from torusgui.stats.regression.held_out import HeldOut
from torusgui.stats.regression.margin import Margin
from torusgui.stats.regression.mobius import Mobius
from torusgui.stats.regression.vector import VectorRegression
from torusgui.stats.regression.vector_shift import VectorShift
from torusgui.stats.toroidal import ToroidalCardioid
from torusgui.stats.trial_planning import Scatter
from torusgui.stats.uncertainty import LambdaProfile

T = TypeVar("T")

SCHEMA: dict[type, str] = {
    # project.json
    SavedWork: "format version source ignored_rows row_sets sheet_columns roles settings labels truth view",
    Source: "name sha256 sheet sheets simulated notes parts",
    RowSet: "key description rows",
    roles.Roles: """readings sides visits sheets skipped patient eye right_eye_code group covariates target incision
        before_surgery radians filter findings change lens_intended lens_achieved lens_cylinder treatments""",
    roles.Reading: "measures visit series is_repeat",
    roles.LensColumns: "axes visit",
    roles.Measure: "axis cylinder across meridian sphere form",
    roles.Visits: "column date_order repeats order surgery_date",
    roles.Covariate: "column numeric",
    roles.Filter: "column values low high",
    Finding: "matter evidence text about",
    Settings: "rules optimizer starts lambda_bound resamples seed incisions",
    Rules: "multiplier impute min_cylinder one_eye mirror_left swapped excluded pair vertex_mm",
    ToroidalCardioid: "nu kappa lam mu1 mu2",
    View: "tab model levels reverse axis cylinder torus topic design points report terms regions trial",
    TorusOptions: "ratio density eyes curve marks see_through camera unrolled band groups predicted",
    Camera: "azimuth elevation zoom tube_start tube_reversed",
    Design: "law eyes seed samples",
    ReportOptions: "title author left_out identifiers paper short",
    Trial: "difference both_eyes from_study total_sd correlation",
    # results.json
    SavedResults: "versions fingerprints cohort_sha256=version_1_fingerprint results planning",
    results.Results: """vectors estimates comparison bootstrap dependence_p check groups_p lambda_set effects panels
        surgery steps over_time scatter""",
    results.Vectors: "earlier later change change_by_group transitions",
    vectors.VectorSummary: """x y centroid_cylinder centroid_axis mean_magnitude sd_magnitude data_ellipse
        centroid_ellipse cumulative eyes patients total_sd median_magnitude least_magnitude most_magnitude
        rms_magnitude data_polygon centroid_polygon centroid_p""",
    vectors.Ellipse: "long short direction",
    results.Estimates: "fit starts errors lower_limits profile fisher_lee jammalamadaka_sengupta tightness groups",
    results.Starts: "count at_best global_fit",
    results.GroupFit: "group eyes fit",
    FitResult: "distribution loglik n lambda_bound tied_lambdas",
    LambdaProfile: "lam below_best confidence_set",
    comparison.Comparison: "models ranking over_runner_up over_no_change preferred",
    comparison.Scored: "model loglik aic bic qq_distance held_out",
    HeldOut: "gain mean_error median_error within coverage coverage_50 coverage_80 half_width",
    Margin: "lead low high",
    lines.ToroidalLine: "kappa lam intercept",
    lines.NoChange: "rho",
    Mobius: "arg_beta0 abs_beta1 arg_beta1 rho",
    VectorShift: "shift_x shift_y b0 b1 harmonic rho_limit",
    resampling.Bootstrap: "intervals fisher_lee share_on_other_peaks",
    resampling.FitCheck: "pairs simulations p_scatter p_predictor tightness expected_tightness two_humps",
    VectorRegression: "alphas shift effects g0 g1 loglik eyes step inverse_gram harmonic",
    results.Effects: "on_vectors on_axes",
    effects.TermEffects: "name p effects",
    effects.Effect: "x y region p detectable",
    effects.EffectRegion: "var_x var_y cov_xy squared_radius",
    turns.TermTurns: "name p turns",
    turns.Turn: "turn interval p detectable",
    Scatter: "sd correlation heavy_tailed",
    results.Panels: "summaries tests",
    regions.Polygon: "corners area",
    regions.DataPolygon: "corners area eyes_inside",
    vectors.Centroid: "x y cylinder axis ellipse p",
    group_tests.GroupTests: "compared mean_magnitude mean_distance within_half within_one",
    group_tests.GroupTest: "values p holm_p",
    Estimate: "value low high",
    results.Surgery: "alpins incision",
    alpins.AlpinsSummary: """eyes patients eyes_with_small_tia eyes_with_zero_sia correction_index_mean
        correction_index_sd correction_index_geometric_mean angle_of_error_mean angle_of_error_sd
        absolute_angle_of_error_mean absolute_angle_of_error_sd index_of_success_mean index_of_success_sd
        magnitude_of_error_mean magnitude_of_error_sd tia_mean tia_sd sia_mean sia_sd dv_mean dv_sd tia_centroid
        sia_centroid dv_centroid line cylinder_before_counts cylinder_after_counts correction_index_counts
        angle_of_error_counts""",
    alpins.Line: "slope intercept r_squared",
    IncisionSummary: "eyes patients flattening torque your_sia turned",
    follow_up.FollowUp: "overall groups drop_out",
    follow_up.Course: "visits steps settled",
    follow_up.Readings: "eyes patients centroid mean_cylinder",
    follow_up.Step: "eyes patients change holm_p moved",
    follow_up.Settled: "eyes patients share",
    follow_up.DropOut: "stayed dropped centroid_p cylinder_p p",
    results.OverTime: "several_visits group_effects",
    results.SeveralVisits: "eyes alphas lead",
    Planning: "design recovery power",
    studies.Recovery: "n samples parameters profile_coverage share_on_other_peaks",
    studies.Recovered: "truth bias sd coverage with_interval",
    studies.PowerCurve: "samples sizes power",
    # preferences.json
    Remembered: "roles pair",
}


def fields_of(kind: type) -> dict[str, str]:
    """Each saved name's field."""
    return {entry.partition("=")[0]: entry.rpartition("=")[2] for entry in SCHEMA[kind].split()}


def encoded(value: Any) -> Any:
    """As plain lists and dictionaries, under the saved names."""
    if is_dataclass(value):
        return {saved: encoded(getattr(value, field)) for saved, field in fields_of(type(value)).items()}
    if isinstance(value, dict):
        return {key: encoded(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [encoded(item) for item in value]
    return value.item() if hasattr(value, "item") else value


def decoded(kind: type[T], saved: Any) -> T:
    """Raises pydantic's ValidationError where a value is missing or of the wrong kind."""
    return _adapter(kind).validate_python(_under_field_names(kind, saved))  # type: ignore[arg-type]


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


@cache
def _hints(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind)


def _under_field_names(hint: Any, saved: Any) -> Any:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (types.UnionType, typing.Union):
        fitting = [kind for kind in arguments if kind not in SCHEMA or _has_only_names_of(kind, saved)]
        return _under_field_names(fitting[0] if fitting and fitting[0] is not type(None) else arguments[0], saved)
    if hint in SCHEMA and isinstance(saved, dict):
        known = {field: saved[name] for name, field in fields_of(hint).items() if name in saved}
        return {field: _under_field_names(_hints(hint)[field], value) for field, value in known.items()}
    if origin is dict and isinstance(saved, dict):
        return {key: _under_field_names(arguments[1], item) for key, item in saved.items()}
    if origin is tuple and isinstance(saved, list):
        return [_under_field_names(arguments[0], item) for item in saved]
    return saved


def _has_only_names_of(kind: type, saved: Any) -> bool:
    return isinstance(saved, dict) and set(saved) <= set(fields_of(kind))
