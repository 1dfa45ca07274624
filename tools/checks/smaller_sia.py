"""The sentence that one group "had a smaller mean SIA", for pairs of groups whose true mean SIAs are known."""

import re
from pathlib import Path

import numpy as np

from tools.checks.conclusions import COVERAGE, MOST_FALSE, marked, share
from tools.checks.eyes import row
from tools.checks.judges import difference_holds
from tools.checks.page_one import page_one
from tools.checks.studies import Truth, written_down
from tools.checks.study_designs import two_sias
from tools.checks.study_parts import Recruiter
from torusgui.content.words import reading
from torusgui.topics.effects.stages import CHECKS, EFFECTS
from torusgui.topics.incision.stages import SIDES_OF_SIA

STUDIES = 200
COLUMNS = ("True mean SIAs", "Names the right group", "False claims", "Coverage", "Printed; coverage then")
PAIRS = ((0, 0), (0.4, 0.4), (0.5, -0.5), (0.5, 0.5j), (0.1, -0.1), (0, 0.15), (0, 0.4), (0.2, 0.45), (0.2, -0.45))


def run(data: Path | None) -> None:
    for number, sias in enumerate(PAIRS):
        report(sias, STUDIES, np.random.default_rng(number))


def report(sias: tuple[complex, complex], studies: int, rng: np.random.Generator) -> None:
    """The second is never the smaller. The sizes are compared on page one only if the vectors differ."""
    gap, named, covered, covered_in_print = abs(sias[1]) - abs(sias[0]), [], [], []
    for seed in range(studies):
        arms = two_sias(Recruiter(rng), sias)
        truth = Truth(gap > 0, tuple(arm.name for arm in arms))
        page = page_one(written_down(arms, truth).as_csv(), [SIDES_OF_SIA, CHECKS, EFFECTS], seed=seed)
        said = re.search(r"the (\w+) group had a smaller mean SIA", page.text)
        named.append(truth.groups.index(said[1]) if said else None)
        covered.append(difference_holds(page, truth, CHECKS(page.analysis).size, gap))
        if said or "the size of the mean SIA" in page.text:
            covered_in_print.append(covered[-1])
    wrong_groups = (1,) if gap else (0, 1)
    row(
        " and ".join(reading(complex(sia)) if sia else "none" for sia in sias),
        marked(share(group == 0 for group in named)) if gap else "",
        marked(share(group in wrong_groups for group in named), 0, MOST_FALSE),
        marked(share(covered), *COVERAGE),
        f"{marked(len(covered_in_print) / studies)}; {marked(share(covered_in_print))}",
    )
