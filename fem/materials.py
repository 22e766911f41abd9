"""The stress-strain laws. Assembly, stress recovery and surface stress all take them from here.

A stress or a strain has a last axis of xx, yy, zz and xy. Those are the tensor's components, so the
xy of a strain is half the engineering shear.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import FloatArray
from fem.errors import ModelError

IDENTITY = np.array([1.0, 1.0, 1.0, 0.0])
_TIMES_COUNTED = np.array([1.0, 1.0, 1.0, 2.0])  # in a tensor, which has both xy and yx


@dataclass(frozen=True)
class Elastic:
    """An isotropic, linear elastic material, with Young's modulus E in MPa and Poisson's ratio v.

    It is in plane strain: the strain along z, out of the plane, is zero. `PlaneStress` is the same
    material in a thin plate. With lambda the `lame_modulus` and mu the `shear_modulus`, Hooke's law
    is

        stress = lambda trace(strain) I + 2 mu strain

    Source: Timoshenko and Goodier (1970), Theory of Elasticity.

    >>> steel = Elastic(youngs_modulus=200000, poissons_ratio=0.25)
    >>> steel.shear_modulus
    80000.0
    """

    youngs_modulus: float
    poissons_ratio: float

    def __post_init__(self) -> None:
        if not (0 < self.youngs_modulus < math.inf and -1 < self.poissons_ratio < 0.5):
            raise ModelError(
                "Young's modulus must be positive, and Poisson's ratio between -1 and 0.5."
            )

    @property
    def shear_modulus(self) -> float:
        """The shear modulus is mu = E / (2 (1 + v))."""
        return self.youngs_modulus / (2 * (1 + self.poissons_ratio))

    @property
    def lame_modulus(self) -> float:
        """Lame's first parameter is lambda = E v / ((1 + v) (1 - 2 v))."""
        return 2 * self.shear_modulus * self.poissons_ratio / (1 - 2 * self.poissons_ratio)

    @property
    def plane_strain_modulus(self) -> float:
        """The stiffness of a strip that cannot strain along z is E' = E / (1 - v^2)."""
        return self.youngs_modulus / (1 - self.poissons_ratio**2)

    @property
    def restraint(self) -> float:
        """This is 1 if the body cannot strain along z, and 0 if it is free to."""
        return 1.0

    @property
    def effective_modulus(self) -> float:
        """A strip that is pulled along x has this stiffness E': `plane_strain_modulus`, or E."""
        return self.youngs_modulus / (1 - self.restraint * self.poissons_ratio**2)

    @property
    def effective_ratio(self) -> float:
        """Such a strip narrows along y by this share v' of its stretch: v / (1 - v), or v."""
        return self.poissons_ratio / (1 - self.restraint * self.poissons_ratio)

    @property
    def in_plane_stiffness(self) -> FloatArray:
        """Hooke's law in the plane is this matrix D, of shape (3, 3).

        It takes the strains xx, yy and 2 xy (the engineering shear) to the stresses xx, yy and xy.

        >>> Elastic(200000, 0.25).in_plane_stiffness @ [0.001, 0, 0]
        array([240.,  80.,   0.])
        """
        shear = self.shear_modulus
        # This is lambda itself in plane strain, and 2 lambda mu / (lambda + 2 mu) in plane stress.
        lame = 2 * shear * self.poissons_ratio / (1 - (1 + self.restraint) * self.poissons_ratio)
        return np.array(
            [
                [lame + 2 * shear, lame, 0],
                [lame, lame + 2 * shear, 0],
                [0, 0, shear],
            ]
        )

    def out_of_plane_stress(
        self, xx: FloatArray, yy: FloatArray, plastic_zz: FloatArray | float = 0.0
    ) -> FloatArray:
        """Give the stress zz that goes with stresses in the plane, of any shape.

        In plane strain it is v (xx + yy) - E plastic_zz, and in plane stress it is zero.
        """
        return self.restraint * (self.poissons_ratio * (xx + yy) - self.youngs_modulus * plastic_zz)

    def in_plane_strain(self, plastic: FloatArray) -> FloatArray:
        """Give the strains xx, yy and 2 xy at which a plastic strain makes no stress in the plane.

        A body that cannot strain along z spreads sideways by v times its plastic strain that way.
        """
        sideways = self.restraint * self.poissons_ratio
        return plastic @ np.array([[1, 0, 0], [0, 1, 0], [sideways, sideways, 0], [0, 0, 2.0]])

    def stress(self, in_plane_strain: FloatArray, plastic: FloatArray) -> FloatArray:
        """Give the stress (..., 4) from the strains xx, yy and 2 xy, and a plastic strain."""
        elastic = in_plane_strain - self.in_plane_strain(plastic)
        xx, yy, xy = np.moveaxis(elastic @ self.in_plane_stiffness, -1, 0)
        return np.stack([xx, yy, self.out_of_plane_stress(xx, yy, plastic[..., 2]), xy], axis=-1)

    def _stress_along_surface(self, stretch: FloatArray, normal_stress: FloatArray) -> FloatArray:
        """Give the direct stress along a surface, from its strain that way and its normal stress.

        The arguments can have any shape. Hooke's law, solved for that stress, is

            stress along = E' stretch + v' normal stress
        """
        return self.effective_modulus * stretch + self.effective_ratio * normal_stress

    def strain(self, stress: ArrayLike) -> FloatArray:
        """Give the strain under a stress. Both have shape (..., 4): xx, yy, zz, xy.

            strain = ((1 + v) stress - v trace(stress) I) / E

        >>> Elastic(200000, 0.25).strain([200, 0, 0, 80]) * 1000
        array([ 1.  , -0.25, -0.25,  0.5 ])
        """
        components = np.asarray(stress, dtype=float)
        if components.shape[-1:] != (4,):
            raise ModelError(
                f"Give stress with a last axis of xx, yy, zz and xy, not shape {components.shape}."
            )
        trace = components[..., :3].sum(axis=-1, keepdims=True)
        ratio = self.poissons_ratio
        return ((1 + ratio) * components - ratio * trace * IDENTITY) / self.youngs_modulus

    def mismatch(self, other: "Elastic") -> float:
        """Give Dundurs' beta against another material: how strongly shear and pressure interact.

            beta = ((1 - v1') / E1' - (1 - v2') / E2') / (2 / E1' + 2 / E2')

        Source: Johnson (1985), Contact Mechanics.
        """
        first = (1 - self.effective_ratio) / self.effective_modulus
        second = (1 - other.effective_ratio) / other.effective_modulus
        compliance = 2 / self.effective_modulus + 2 / other.effective_modulus
        return (first - second) / compliance

    def is_like(self, other: "Elastic") -> bool:
        """Say whether the two materials have the same constants, to round-off."""
        same_modulus = math.isclose(self.youngs_modulus, other.youngs_modulus)
        same_ratio = math.isclose(self.poissons_ratio, other.poissons_ratio)
        return same_modulus and same_ratio and self.restraint == other.restraint


class PlaneStress(Elastic):
    """An `Elastic` material in a thin plate, which is free to strain along z and has no stress zz.

    >>> (PlaneStress(200000, 0.25).in_plane_stiffness @ [0.001, -0.00025, 0]).round() + 0
    array([200.,   0.,   0.])
    """

    @property
    def restraint(self) -> float:
        return 0.0


def deviator(tensor: FloatArray) -> FloatArray:
    """Take the mean of xx, yy and zz away from each of them."""
    return tensor - (tensor @ IDENTITY / 3)[..., None] * IDENTITY


def equivalent_strain(strain: FloatArray) -> FloatArray:
    """Give sqrt(2/3 e : e) of a deviatoric strain e. In a tensile test that is the axial strain."""
    return np.sqrt(strain**2 @ (2 / 3 * _TIMES_COUNTED))
