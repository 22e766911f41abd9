"""S-N curves fitted to coupon tests, and their scatter."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatigue.history import BoolArray, FloatArray

_FEWEST_FAILURES = 3
_NARROWEST = 1.02  # the highest amplitude over the lowest


class CalibrationError(ValueError):
    """The data cannot give what was asked of it. The message says what is lacking."""


@dataclass(frozen=True)
class Scatter:
    """Log-normal scatter of life: the standard deviation of log10 N, from so many failures."""

    deviation: float
    failures: int

    def life_factor(self, survival: float, confidence: float = 0.95) -> float:
        """The share of the median life that `survival` of the specimens outlast, at a confidence.

        It is 10^(-q s), with q the one-sided tolerance factor from the non-central t distribution.

        >>> round(-math.log10(Scatter(1, failures=10).life_factor(0.9)), 3)  # as tabulated
        2.355
        """
        from scipy import special  # slow to import

        if not (0.5 <= survival < 1 and 0.5 <= confidence < 1 and self.failures >= 2):
            raise ValueError("It needs two failures, and probabilities from 0.5 to below 1.")
        root = math.sqrt(self.failures)
        factor = (
            special.nctdtrit(self.failures - 1, special.ndtri(survival) * root, confidence) / root
        )
        return float(10 ** (-factor * self.deviation))


@dataclass(frozen=True)
class SnCurve:
    """The median life, reference_cycles * (strength / amplitude)**slope."""

    strength: float
    slope: float
    reference_cycles: float = 1e6
    scatter: Scatter | None = None

    def amplitude(self, cycles: ArrayLike) -> FloatArray:
        """The amplitude that lasts so long."""
        shortening = self.reference_cycles / np.asarray(cycles, dtype=float)
        return self.strength * shortening ** (1 / self.slope)

    def scatter_ratio(self, survival: float = 0.9, confidence: float = 0.95) -> float:
        """The width of the scatter band in stress, from `survival` to one less it."""
        factor = self.scatter.life_factor(survival, confidence) if self.scatter else 1.0
        return max(factor, 1e-100) ** (-2 / self.slope)


def fit_curve(
    amplitudes: ArrayLike,
    cycles: ArrayLike,
    runouts: ArrayLike = False,
    *,
    reference_cycles: float = 1e6,
    use_runouts: bool = False,
) -> SnCurve:
    """Regress log life on log amplitude by least squares, leaving out the run-outs.

    With `use_runouts` the fit is by maximum likelihood, in which a run-out says that the life was
    at least that long. That assumes the line goes on, with no fatigue limit.

    Raises:
        CalibrationError: Too few failures, one stress level, or a life that does not fall.
    """
    stress, life, ran_out = np.broadcast_arrays(np.ravel(amplitudes), np.ravel(cycles), runouts)
    if not (np.isfinite([stress, life]).all() and np.all(stress > 0) and np.all(life > 0)):
        raise CalibrationError("Every amplitude and life must be positive and finite.")
    failed = ~ran_out.astype(bool)
    failures = int(failed.sum())
    if failures < _FEWEST_FAILURES:
        raise CalibrationError(
            f"A curve needs at least {_FEWEST_FAILURES} failures, and has {failures}. Add tests."
        )
    if stress[failed].max() < _NARROWEST * stress[failed].min():
        raise CalibrationError(
            f"All the failures are at one stress level, {stress[failed].max():g} MPa, which gives "
            "no slope. Add tests at another."
        )
    centre = np.log10(stress[failed]).mean()
    x, y = np.log10(stress) - centre, np.log10(life)
    gradient, middle = np.polyfit(x[failed], y[failed], 1)
    deviation = float(np.std((y - gradient * x)[failed], ddof=1))
    if use_runouts and gradient < 0:
        gradient, middle, deviation = _most_likely(x, y, failed, (gradient, middle, deviation))
    if gradient >= 0:
        raise CalibrationError(
            "The curve rises: life grows with the amplitude. Check the columns and their units."
        )
    if not 1 <= -gradient <= 1000:
        raise CalibrationError(
            f"Life goes as amplitude to the power {gradient:.3g}, unlike any S-N curve. Check the "
            "columns, or add tests over a wider range of stress."
        )
    strength = 10 ** (centre + (math.log10(reference_cycles) - middle) / gradient)
    return SnCurve(
        float(strength), float(-gradient), reference_cycles, Scatter(deviation, failures)
    )


def _most_likely(
    x: FloatArray, y: FloatArray, failed: BoolArray, start: tuple[float, float, float]
) -> tuple[float, float, float]:
    """The gradient, intercept and deviation of a regression with right-censored normal errors."""
    from scipy import optimize, special  # slow to import

    def surprise(guess: FloatArray) -> float:
        z = (y - guess[0] * x - guess[1]) / np.exp(guess[2])
        return float(np.sum(z[failed] ** 2 / 2 + guess[2]) - np.sum(special.log_ndtr(-z[~failed])))

    first = [start[0], start[1], math.log(max(start[2], 0.05))]
    bounds = [(-np.inf, np.inf), (-np.inf, np.inf), (-10.0, 3.0)]
    found = optimize.minimize(
        surprise,
        first,
        method="Nelder-Mead",
        bounds=bounds,
        options={"xatol": 1e-8, "maxiter": 5000},
    )
    if not found.success:
        raise CalibrationError("The likelihood has no clear maximum. Use least squares.")
    # The likelihood's deviation is over n. That of least squares, which the bands assume, over n -
    # 1.
    unbiased = math.exp(found.x[2]) * math.sqrt(failed.sum() / (failed.sum() - 1))
    return float(found.x[0]), float(found.x[1]), unbiased
