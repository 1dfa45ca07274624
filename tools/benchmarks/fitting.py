"""The fit against Nelder-Mead, and the sampler against its rivals."""

from functools import partial
from pathlib import Path

from pycircstat2.distributions import cardioid

from tools.benchmarks.common import report, seconds
from torusgui.analysis.simulation import PAPER_ESTIMATES
from torusgui.stats.toroidal.cardioid import Cardioid, sample_by_rejection
from torusgui.stats.toroidal.fitting import fit
from torusgui.stats.toroidal.nelder_mead import fit_by_nelder_mead


def measure(eyes: Path | None) -> None:
    for n in (39, 1000):
        samples = [PAPER_ESTIMATES.rvs(n, seed) for seed in range(5)]
        fit_by_nelder_mead(*samples[0], 5, 1)
        ours = sum(seconds(partial(fit, *sample), 21) for sample in samples) / len(samples)
        theirs = sum(seconds(partial(fit_by_nelder_mead, *sample, 5, 50, 0)) for sample in samples) / len(samples)
        result = f"{1000 * ours:.1f} ms, {theirs / ours:.0f} times faster"
        report(f"Fit against 50 Nelder-Mead starts, n = {n:,}", result)
    law, size = Cardioid(0.8, 1.0), 1_000_000
    ours = seconds(lambda: law.rvs(size, 0), 15)
    for name, rival in (
        ("vectorised rejection", lambda: sample_by_rejection(law, size, 0)),
        ("pycircstat2", lambda: cardioid.rvs(mu=1.0, rho=0.4, size=size, random_state=0)),
    ):
        ratio = seconds(rival, 5) / ours
        result = f"{1000 * ours:.0f} ms, {ratio:.1f} times faster"
        report(f"A million cardioid draws against {name}", result)
