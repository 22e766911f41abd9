"""The constants of crack growth, fitted to the measured rates of long cracks.

The fit is by least squares on log da/dN. Its model is `ParisLaw.rate` itself, so the constants mean
what they will mean to a growing crack, whatever the form of the law.

Measured rates fall below the law near the threshold, and rise above it near fracture. While the
residuals show such a bend, points are left out from the end that bends more.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, special

from fatigue.calibration.curves import CalibrationError
from fatigue.cracks.law import Cycles, ParisLaw
from fatigue.history import BoolArray, FloatArray

FEWEST_TO_JUDGE = 8  # points in which a bend can be told from scatter

_FEWEST_POINTS = 4
_NARROWEST = 1.2  # the highest stress intensity over the lowest, at one load ratio
_SPREAD_OF_RATIOS = 0.1  # that Walker's exponent needs
_EXPONENTS = (0.5, 30.0)  # the range of those that a law can have

_CHANCE = 0.05  # a bend counts if scatter would give it less often than this
_SLIGHT_BEND = 0.005  # and if its root mean square is above this, in log10 of the rate
_STEP = 0.03  # the share of the points that is left out at a time
_LEAST_KEPT = 0.3  # as a share of the points


@dataclass(frozen=True, eq=False)
class GrowthFit:
    """A law of crack growth, and how well the points fix it.

    Attributes:
        log_coefficient_error: The standard error of log10 C, with K in MPa sqrt(m).
        exponent_error: The standard error of n.
        walker_error: The standard error of Walker's exponent, or None if that was not fitted.
        deviation: The standard deviation of log10 da/dN about the law.
        too_slow: Whether each point was left out as near the threshold.
        too_fast: Whether each point was left out as near fracture.
        is_bent: Whether the points that were kept still bend away from the law.
    """

    law: ParisLaw
    log_coefficient_error: float
    exponent_error: float
    walker_error: float | None
    deviation: float
    too_slow: BoolArray
    too_fast: BoolArray
    is_bent: bool = False

    @property
    def used(self) -> BoolArray:
        """Whether each point counted in the fit."""
        return ~(self.too_slow | self.too_fast)


def long_crack_rate(law: ParisLaw, peaks: FloatArray, ratios: FloatArray) -> FloatArray:
    """The rate in mm per cycle, at each K_max in MPa sqrt(mm) and its load ratio."""
    cycles = Cycles(peaks, ratios * peaks, np.zeros_like(peaks))
    return replace(law, short_crack_length=0.0)._rate(np.ones_like(peaks), cycles)


def fit_growth(
    peaks: FloatArray, ratios: FloatArray, rates: FloatArray, form: ParisLaw
) -> GrowthFit:
    """Fit C and n, and Walker's exponent if the load ratios differ enough to give it.

    Args:
        peaks: K_max of each point, in MPa sqrt(mm). Shape (points,).
        ratios: K_min / K_max of each point, below one.
        rates: da/dN of each point, in mm per cycle.
        form: A law whose other constants and choices are kept, such as its threshold.

    >>> peaks = np.array([200.0, 300, 500, 800])
    >>> fit = fit_growth(peaks, np.zeros(4), 1e-12 * peaks**3, ParisLaw(1, 1))
    >>> round(fit.law.exponent, 6)
    3.0
    """
    if peaks.max() >= form.toughness:
        raise CalibrationError(
            "K_max of some points reaches the toughness. Check its unit, or remove those rows."
        )
    too_slow = np.zeros(len(rates), dtype=bool)
    if form.threshold:
        too_slow = long_crack_rate(_least_driven(form, ratios), peaks, ratios) <= 0
    too_fast = np.zeros_like(too_slow)
    fewest = max(FEWEST_TO_JUDGE, _LEAST_KEPT * len(rates))
    while True:
        fit = _least_squares(peaks, ratios, rates, form, too_slow, too_fast)
        kept = np.flatnonzero(fit.used)
        fitted = np.log10(long_crack_rate(fit.law, peaks[kept], ratios[kept]))
        end = _bent_end(fitted, np.log10(rates[kept]) - fitted)
        if end is None:
            return fit
        count = math.ceil(_STEP * len(kept))
        if len(kept) - count < fewest:
            return replace(fit, is_bent=True)
        slowest_first = kept[np.argsort(fitted, kind="stable")]
        if end == "slow":
            too_slow[slowest_first[:count]] = True
        else:
            too_fast[slowest_first[-count:]] = True


def _gives_walker(form: ParisLaw, ratios: FloatArray) -> bool:
    """Whether Walker's exponent can be fitted. To the law, every ratio below zero is zero."""
    spread = np.ptp(np.maximum(ratios, 0))
    return bool(spread > 0.999 * _SPREAD_OF_RATIOS) and not (form.forman or form.closure)


def _least_driven(form: ParisLaw, ratios: FloatArray) -> ParisLaw:
    """The form with the smallest opening range that the fit could give it."""
    walker_exponent = 1.0 if _gives_walker(form, ratios) else form.walker_exponent
    return replace(form, coefficient=1.0, exponent=1.0, walker_exponent=walker_exponent)


def _least_squares(
    peaks: FloatArray,
    ratios: FloatArray,
    rates: FloatArray,
    form: ParisLaw,
    too_slow: BoolArray,
    too_fast: BoolArray,
) -> GrowthFit:
    """Fit the points that are kept. With J the Jacobian, the covariance is s^2 (J'J)^-1."""
    kept = ~(too_slow | too_fast)
    peaks = peaks[kept]
    ratios = ratios[kept]
    measured = np.log10(rates[kept])
    _check_points(peaks, ratios)
    with_walker = _gives_walker(form, ratios)
    log_root_metre = 1.5  # log10 of sqrt(1000)

    def law_of(constants: FloatArray) -> ParisLaw:
        """The first constant is log10 C for K in MPa sqrt(m)."""
        log_coefficient = constants[0] - log_root_metre * constants[1]
        return replace(
            form,
            coefficient=float(10**log_coefficient),
            exponent=float(constants[1]),
            walker_exponent=float(constants[2]) if with_walker else form.walker_exponent,
        )

    def residuals(constants: FloatArray) -> FloatArray:
        modelled = long_crack_rate(law_of(constants), peaks, ratios)
        return np.log10(np.maximum(modelled, 1e-300)) - measured

    unknowns = 3 if with_walker else 2
    lower = [-80.0, _EXPONENTS[0] / 2, 0.0][:unknowns]
    upper = [20.0, _EXPONENTS[1] + 1, 1.0][:unknowns]
    start = [-8.0, 3.0, 0.5][:unknowns]
    found = optimize.least_squares(residuals, start, bounds=(lower, upper), gtol=1e-12)
    if not _EXPONENTS[0] <= found.x[1] <= _EXPONENTS[1]:
        raise CalibrationError(
            f"The rate does not rise as a power of dK from {_EXPONENTS[0]:g} to "
            f"{_EXPONENTS[1]:g}. Check the columns."
        )

    deviation = math.sqrt(np.sum(found.fun**2) / (len(measured) - unknowns))
    jacobian = np.asarray(found.jac)
    errors = deviation * np.sqrt(np.diag(np.linalg.pinv(jacobian.T @ jacobian)))
    return GrowthFit(
        law=law_of(found.x),
        log_coefficient_error=float(errors[0]),
        exponent_error=float(errors[1]),
        walker_error=float(errors[2]) if with_walker else None,
        deviation=deviation,
        too_slow=too_slow.copy(),
        too_fast=too_fast.copy(),
    )


def _check_points(peaks: FloatArray, ratios: FloatArray) -> None:
    """Refuse points that give no slope."""
    if len(peaks) < _FEWEST_POINTS:
        raise CalibrationError(
            f"It needs at least {_FEWEST_POINTS} points above the threshold, and has "
            f"{len(peaks)}. Add points, or check the threshold."
        )
    groups = np.round(np.maximum(ratios, 0), 1)
    at_each_ratio = [peaks[groups == group] for group in np.unique(groups)]
    if all(each.max() < _NARROWEST * each.min() for each in at_each_ratio):
        raise CalibrationError(
            "At each load ratio the points have nearly one dK, which gives no slope. Add points "
            "over a wider range."
        )


def _bent_end(fitted: FloatArray, residuals: FloatArray) -> str | None:
    """Say whether the "slow" or the "fast" end bends away from the law, or neither.

    The residuals bend if a cubic in the fitted log rate explains them better than a line does, by
    the F test. The end to blame is the one that strays further from the trend of the middle half.
    """
    points = len(fitted)
    if points < FEWEST_TO_JUDGE or len(np.unique(fitted.round(3))) < 4:
        return None
    line = np.polynomial.Polynomial.fit(fitted, residuals, 1)
    cubic = np.polynomial.Polynomial.fit(fitted, residuals, 3)
    explained = np.sum((cubic(fitted) - line(fitted)) ** 2)
    unexplained = np.sum((residuals - cubic(fitted)) ** 2)
    needed = special.fdtri(2, points - 4, 1 - _CHANCE) * 2 * unexplained / (points - 4)
    if explained <= max(needed, points * _SLIGHT_BEND**2):
        return None
    order = np.argsort(fitted, kind="stable")
    quarter = points // 4
    middle = order[quarter:-quarter]
    trend = np.linalg.lstsq(np.vander(fitted[middle], 2), residuals[middle], rcond=None)[0]
    strays = (residuals - np.polyval(trend, fitted)) ** 2
    return "slow" if strays[order[:quarter]].sum() >= strays[order[-quarter:]].sum() else "fast"
