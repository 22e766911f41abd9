"""The constants that criteria draw on, and the estimates that stand in for missing ones."""

import math
from dataclasses import dataclass

from fatigue.history import FloatArray


class MissingConstantError(ValueError):
    """A material lacks what a criterion needs. The message says what, beginning with "needs"."""


@dataclass(frozen=True)
class StrainLife:
    """The curves of Basquin and of Coffin and Manson, in axial loading or in shear.

    stress amplitude = strength_coefficient (2 N)^strength_exponent
    plastic strain amplitude = ductility_coefficient (2 N)^ductility_exponent
    """

    strength_coefficient: float
    strength_exponent: float
    ductility_coefficient: float = 0.0
    ductility_exponent: float = -1.0

    def __post_init__(self) -> None:
        exponents = self.strength_exponent, self.ductility_exponent
        if not (0 < self.strength_coefficient < math.inf and self.ductility_coefficient >= 0):
            raise ValueError("The strength must be positive, and the ductility not negative.")
        if not all(-2 <= exponent < 0 for exponent in exponents):
            raise ValueError("The exponents must be negative, and not below -2.")

    def stress(self, cycles: FloatArray) -> FloatArray:
        """The amplitude in MPa."""
        return self.strength_coefficient * (2 * cycles) ** self.strength_exponent

    def plastic_strain(self, cycles: FloatArray) -> FloatArray:
        """The amplitude. In shear it is the engineering strain."""
        return self.ductility_coefficient * (2 * cycles) ** self.ductility_exponent

    def strain(self, cycles: FloatArray, modulus: float) -> FloatArray:
        """The total amplitude, given Young's modulus or the shear modulus."""
        return self.stress(cycles) / modulus + self.plastic_strain(cycles)


@dataclass(frozen=True, kw_only=True)
class Properties:
    """What is known of a material, in MPa. The two limits are fully reversed amplitudes."""

    youngs_modulus: float
    poissons_ratio: float
    yield_strength: float | None = None
    tensile_strength: float | None = None
    axial_limit: float | None = None
    torsion_limit: float | None = None
    strain_life: StrainLife | None = None
    shear_strain_life: StrainLife | None = None
    brown_miller_weight: float | None = None
    fatemi_socie_weight: float | None = None
    proportional_damage_coefficient: float | None = None
    proportional_damage_exponent: float | None = None
    nonproportional_damage_coefficient: float | None = None

    @property
    def shear_modulus(self) -> float:
        """E / (2 (1 + v))."""
        return self.youngs_modulus / (2 * (1 + self.poissons_ratio))


class Supply:
    """Hands a criterion its constants, and notes which it used and which were estimated."""

    def __init__(self, material: Properties) -> None:
        self._material = material
        self.used: set[str] = set()
        self.estimates: dict[str, str] = {}

    def number(self, name: str) -> float:
        """A number of `Properties` that has no estimate."""
        self.used.add(name)
        if (value := getattr(self._material, name)) is None:
            raise MissingConstantError(f"needs {name}")
        return float(value)

    def strain_life(self) -> StrainLife:
        """The axial curves."""
        self.used.add("strain_life")
        if self._material.strain_life is None:
            raise MissingConstantError("needs strain_life")
        return self._material.strain_life

    def shear_strain_life(self) -> StrainLife:
        """The shear curves, or else von Mises' equivalent of the axial ones."""
        self.used.add("shear_strain_life")
        if self._material.shear_strain_life:
            return self._material.shear_strain_life
        if self._material.strain_life is None:
            raise MissingConstantError("needs shear_strain_life or strain_life in the material")
        axial, root = self.strain_life(), math.sqrt(3)
        self.estimates["shear_strain_life"] = "from strain_life, by von Mises' factor of sqrt 3"
        return StrainLife(
            axial.strength_coefficient / root,
            axial.strength_exponent,
            axial.ductility_coefficient * root,
            axial.ductility_exponent,
        )

    def torsion_limit(self) -> float:
        """The limit in torsion, or else von Mises' equivalent of the axial one."""
        if self._material.torsion_limit is not None:
            return self.number("torsion_limit")
        limit = self.number("axial_limit") / math.sqrt(3)
        self.estimates["torsion_limit"] = f"as the axial limit over sqrt 3, {limit:.4g} MPa"
        return limit

    def normal_weight(self, name: str) -> float:
        """The weight of a normal term, or else the yield strength over the strength coefficient."""
        if getattr(self._material, name) is not None:
            return self.number(name)
        weight = self.number("yield_strength") / self.strain_life().strength_coefficient
        self.estimates[name] = f"as the yield strength over the strength coefficient, {weight:.3g}"
        return weight
