"""How far a finite-element contact is from the closed forms, where they apply."""

from dataclasses import dataclass

import numpy as np

import fem
from fem.arrays import FloatArray
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.rig.half_plane import hertz_of, mindlin_shear
from fretting.rig.solved import SolvedRig


@dataclass(frozen=True)
class TheoryDistance:
    """Relative differences from half-plane theory, due to the mesh and to the bodies' finite size.

    Attributes:
        note: Why the rest is None, where it is.
        half_width_error: From Hertz's, under the mean normal force, as are the next two.
        peak_pressure_error: From Hertz's.
        pressure_error: L2 norm.
        shear_error: From Cattaneo and Mindlin's, at the worst step. L2 norm, relative to that of
            friction times pressure.
    """

    note: str
    half_width_error: float | None = None
    peak_pressure_error: float | None = None
    pressure_error: float | None = None
    shear_error: float | None = None


def distance_from_theory(case: Case, block: Block, rig: SolvedRig) -> TheoryDistance:
    """Compare with as much of the theory as holds for the case."""
    if rig.meshed is None:
        return TheoryDistance("This is the half-plane solution.")
    try:
        hertz = hertz_of(case, block)
    except fem.OutsideTheoryError as reason:
        return TheoryDistance(str(reason))
    pressed = rig.meshed.pressed
    x = pressed.points[:, 0]
    pressure = hertz.pressure(x)

    def size(traction: FloatArray) -> float:
        return float(np.sqrt(np.max(traction**2 @ pressed.length) / (pressure**2 @ pressed.length)))

    note, shear_error = "There is no friction, and so no shear.", None
    if case.contact.friction:
        try:
            shear = mindlin_shear(case, block, x)
        except fem.OutsideTheoryError as reason:
            note = str(reason)
        else:
            note = ""
            shear_error = size(rig.solution.interfaces[0].shear - shear) / case.contact.friction
    return TheoryDistance(
        note,
        half_width_error=(rig.edges[1] - rig.edges[0]) / 2 / hertz.half_width - 1,
        peak_pressure_error=rig.peak_pressure / hertz.peak_pressure - 1,
        pressure_error=size(pressed.pressure[-1] - pressure),
        shear_error=shear_error,
    )
