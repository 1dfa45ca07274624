"""The command line's flags."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any, NoReturn

from torusgui.version import __version__

_COMMANDS = """\
torusgui [FILE]            open the window
       torusgui analyse FILE ...  analyse without a window (see torusgui analyse --help)
       torusgui check             test this installation"""


ACUITY_SCALES = ("decimal", "logmar", "letters", "feet", "metres", "tenths", "five-point")
_REPEATED: dict[str, Any] = {"action": "append", "default": []}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"torusgui: {message}. See {self.prog} --help.\n")


def parse(argv: list[str]) -> Namespace:
    command = {"analyse": "analyse", "analyze": "analyse", "check": "check"}.get(argv[0] if argv else "")
    parser = {"analyse": _analyse, "check": _check, None: _window}[command]()
    return parser.parse_args(argv[1:] if command else argv, Namespace(command=command))


def _label(text: str) -> tuple[str, str]:
    old, _, new = text.rpartition("=")
    if not old or not new.strip() or not new.isprintable():
        raise ArgumentTypeError("it needs text on both sides of an equals sign")
    return old, new.strip()


def _window() -> ArgumentParser:
    parser = _Parser("torusgui", _COMMANDS, "How an astigmatism axis depends on the one before it.")
    parser.add_argument("file", metavar="FILE", nargs="?", type=Path, help="a data file or a .torus project")
    parser.add_argument("--version", action="version", version=f"torusgui {__version__}")
    return parser


def _check() -> ArgumentParser:
    parser = _Parser(
        "torusgui check", description="Fit a known sample, draw a frame, write reports, and say what works."
    )
    parser.add_argument("--keep", metavar="FOLDER", type=Path, help="keep the files that the check writes")
    return parser


def _analyse() -> ArgumentParser:
    parser = _Parser("torusgui analyse", description="Analyse a data file or a project.", allow_abbrev=False)
    parser.add_argument("files", metavar="FILE", type=Path, nargs="+", help="several files are one study")
    add = parser.add_argument_group(
        "columns",
        "Roles left out are guessed. Once --predictor and --response are given, only the roles given are used.",
    ).add_argument
    add("--sheet", metavar="NAME")
    for eye, whose in (("", "the"), ("left-", "the left eye's")):
        add(f"--{eye}predictor", metavar="COL", help=f"{whose} earlier axis")
        add(f"--{eye}response", metavar="COL", help=f"{whose} later axis")
        add(f"--{eye}predictor-cylinder", metavar="COL")
        add(f"--{eye}response-cylinder", metavar="COL")
    for role in ("predictor", "response"):
        add(f"--{role}-sphere", metavar="COL")
        add(
            f"--{role}-other-k",
            metavar="COL",
            help="the K or radius across the axis; the cylinder flag then names the one along it",
        )
        add(f"--{role}-meridian", choices=("steep", "flat", "always-steep", "always-flat"),
            help='what the axis is when its cylinder has no sign; "always" ignores signs')  # fmt: skip
    add("--patient", metavar="COL")
    add("--eye", metavar="COL")
    add("--right-eye", metavar="CODE", help="the value of --eye that means the right eye")
    add("--group", metavar="COL")
    add("--group-slips", choices=("merge", "keep"), help="a rare group whose name is nearly that of a larger one")
    add("--covariate", metavar="COL", **_REPEATED, help="numbers or categories; may be repeated")
    add("--category", metavar="COL", **_REPEATED, help="a covariate whose numbers are categories")
    add("--target", metavar="COL", help="the axis, or whole prescription, that surgery aimed at")
    add("--target-cylinder", metavar="COL")
    add("--incision", metavar="COL", help="the incision's meridian, from 0 to 360")
    add("--change", metavar="COL", help="the steepened meridian of a change that was already worked out, such as SIA")
    add("--change-cylinder", metavar="COL", help="that change's size")
    add("--lens-intended", metavar="COL", help="the axis planned for a toric lens")
    add("--lens-achieved", metavar="COL", **_REPEATED, help="its axis at a visit; may be repeated")
    for flag, what in (("udva", "uncorrected acuity"), ("cdva", "corrected acuity"), ("number", "any other number")):
        add(f"--{flag}", metavar="COL", **_REPEATED, help=f"{what} at a visit; may be repeated")
    add("--target-sphere", metavar="COL", **_REPEATED, help="the spherical equivalent that surgery aimed at")
    add("--acuity-scale", choices=ACUITY_SCALES, help="what bare numbers mean, where the file leaves that open")
    add("--doubtful-rows", choices=("use", "skip"), help="hidden rows, second tables and sheets that repeat patients")
    add("--radians", action="store_true", default=None)

    add = parser.add_argument_group("visits").add_argument
    add("--visit", metavar="COL", help="names or dates the visit, in a file with a row for each")
    add(
        "--visits",
        nargs=2,
        metavar=("EARLIER", "LATER"),
        help='the two to compare; by date they are "Exam 1" and so on',
    )
    add("--dates", choices=("day-first", "month-first", "year-first", "half-converted"))
    add("--before-surgery", metavar="VISIT", help="the last visit before surgery, or none")
    add("--repeats", choices=("last", "first"), help="which of repeated scans to take (default last)")

    add = parser.add_argument_group("analysis").add_argument
    add(
        "--aim",
        choices=("auto", "induction", "correction", "agreement", "prediction"),
        help="as in the window, the pair and the model follow it; without it, the last two visits are compared",
    )
    add(
        "--outcome",
        metavar="KEY|COL",
        help="what to compare, such as cylinder or sia; by default the aim's",
    )
    add(
        "--by",
        metavar="COL",
        **_REPEATED,
        help="a column, or orientation, method or none; the first leads, and each is adjusted for the others",
    )
    add("--bands", metavar="CUT", type=float, nargs="+", help="cut the first --by, a number, at these values")
    add("--randomised", action="store_true", default=None, help="the groups were allotted at random")
    add("--margin", metavar="D", type=float, help="the difference that matters, within which a group is no worse")
    add("--operation", choices=("cornea", "lens"), help="which corrected acuity is the reference; by default guessed")
    add("--stability-margin", metavar="D", type=float, help="the largest mean change that is stable (default 0.25)")
    add("--multiplier", type=int, choices=(1, 2, 4), help="default 2")
    add("--published-protocol", action="store_true", help="multiplier 4, imputed later visits and Nelder-Mead")
    add("--min-cylinder", metavar="D", type=float)
    add("--one-eye", action="store_true", default=None, help="one random eye per patient")
    add("--mirror-left", action="store_true", default=None)
    add("--corneal-plane", metavar="MM", type=float, nargs="?", const=12.0, help="convert refractions (default 12 mm)")
    add(
        "--incisions",
        metavar=("RIGHT", "LEFT"),
        type=float,
        nargs=2,
        help="the meridian for each side, without a column",
    )
    add("--filter", nargs="+", metavar=("COL", "VALUE"), help="keep eyes with one of these values, or within LOW..HIGH")
    add("--lambda-bound", metavar="X", type=float, help="default 5")
    add("--resamples", metavar="N", type=int, help="default 1000; 0 skips the bootstrap and permutations")
    add("--seed", metavar="N", type=int, help="default 1")
    add("--model", metavar="KEY", help="for the curve and the prediction: a key, or best (default toroidal)")
    add("--given", metavar="COL=VALUE", type=_label, **_REPEATED, help="the predicted eye's group or covariate")
    add("--predict", nargs="+", type=float, metavar=("AXIS", "CYLINDER"), help="default 90 and the median cylinder")
    add("--trial", metavar="D", type=float, help="how many patients would detect this difference between two groups")
    add(
        "--trial-outcome",
        choices=("vector", "cylinder"),
        help="default vector; the cylinder left uses --margin if given",
    )
    add("--simulate", metavar="EYES", type=int, help="study recovery at this size, and power, under the fitted law")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the results as JSON")
    add(
        "--report",
        metavar="OUT",
        type=Path,
        **_REPEATED,
        help=".pdf, .docx, .html, .xlsx, or .zip for the figures; may be repeated",
    )
    add("--label", metavar="OLD=NEW", type=_label, **_REPEATED, help="rename a visit, group or column")
    add("--standard-graphs", action="store_true", default=None, help="draw them for a study of incisions too")
    add("--short", action="store_true", help="a short report, and only its findings in the terminal")
    add(
        "--model-details",
        action="store_true",
        help="a surgical study's full report gives the models of the axis in full",
    )
    add("--identifiers", action="store_true", help="let patient identifiers into reports")
    add("--save", metavar="OUT.torus", type=Path, help="save a project")
    return parser


def asks_for_a_model(flags: Namespace) -> bool:
    return bool(flags.model or flags.predict or flags.trial or flags.trial_outcome) or flags.simulate is not None


def needs_only_the_findings(flags: Namespace) -> bool:
    """JSON, projects and workbooks are always whole."""
    has_workbook = any(path.suffix.lower() == ".xlsx" for path in flags.report)
    return flags.short and not (flags.json or flags.save or has_workbook or asks_for_a_model(flags))
