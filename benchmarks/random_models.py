"""Does the solver get through whatever model it is given?

Sweeps seeded random `[model]` cases, all valid by construction, from their mesh files to their
lives. Exits 1 on any failure. A model depends only on the seed and its id, not on their number.

The families of `random_cases/joints.py` take turns. They have coarse meshes that do not match, of
triangles, quadrilaterals or both, of either order and in either section. Friction is from 0 to 1.5.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

from random_cases.draws import Draws
from random_cases.joints import FAMILIES, MODULUS, Joint
from random_cases.sweeping import Row, failed_rows, sweep_parser, verdict

import meshes
from meshes.writing import msh_text

CASE = {"title": "Random models"}
FATIGUE_DATA = {  # those of a grey iron, with a critical distance that fits in every body
    "mwcm": {
        "reference_cycles": 1e6,
        "axial_strength": 97,
        "axial_slope": 7.7,
        "torsion_strength": 146,
        "torsion_slope": 6.9,
        "mean_stress_sensitivity": 0.14,
    },
    "critical_distance": {"coefficient": 0.4, "exponent": 0},
}


def random_model(seed: int, number: int, folder: Path) -> Row:
    """The row of one model, whose mesh is saved in the folder."""
    random = Draws([seed, number])
    family = FAMILIES[number % len(FAMILIES)]
    joint = Joint(random, stress=random.by_ratio(30, 300), order=random.one_of([1, 2, 2, None]))
    family(joint)

    name = f"{family.__name__}-{number}"
    mesh = meshes.combine(*joint.bodies)
    path = folder / f"{name}.msh"
    path.write_text(msh_text(mesh), encoding="utf-8")
    bodies = [{"region": region, "material": random_material(random)} for region in mesh.regions]
    bodies[0]["material"] |= FATIGUE_DATA
    return {
        "id": name,
        "model.mesh": str(path),
        "model.section": random.one_of(["plane-strain", "plane-stress"]),
        "model.body": bodies,
        **{f"model.{kind}": entries for kind, entries in joint.lists.items()},
        "solver.steps_per_cycle": random.one_of([8, 12, 16]),
    }


def random_material(random: Draws) -> dict[str, Any]:
    return {
        "youngs_modulus": MODULUS * random.by_ratio(0.3, 4),
        "poissons_ratio": random.uniform(0.2, 0.45),
    }


def main() -> int:
    parser = sweep_parser(__doc__)
    parser.add_argument("--models", type=int, default=500)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        # A run is resumed only if its mesh is in the same place.
        folder = Path(options.out or scratch).expanduser().resolve() / "meshes"
        folder.mkdir(parents=True, exist_ok=True)
        models = [random_model(options.seed, number, folder) for number in range(options.models)]
        return verdict(failed_rows(CASE, models, options))


if __name__ == "__main__":
    sys.exit(main())
