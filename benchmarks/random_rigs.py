"""Does the solver get through whatever rig it is given?

Sweeps seeded random rigs, all valid by construction, and counts the failures and the runs that did
not settle. Exits 1 on any failure. A rig depends only on the seed and its id, not on their number.

With --yielding the rigs also get a shape of pad, plasticity and often a residual stress, on coarse
meshes. A rig whose converged strain is no longer small is listed, and is no failure. Nor is one
that collapses, if it gets through once its bodies harden. Some rigs ratchet for minutes.
"""

import math
import sys
from typing import Any

from random_cases.draws import Draws
from random_cases.sweeping import failed_rows, sweep_parser, verdict

import fretting

HOLDERS = ("held", "tangential_force", "pad_displacement", "holder_stiffness")
CASE = {
    "title": "Random rigs",
    "specimen": {"material": "CI40054", "length": 80, "thickness": 9, "width": 10},
    "pad": {"material": "steel", "radius": 100, "length": 12, "height": 15, "protrusion": 2},
    "contact": {"friction": 0.5},
    "loading": {"normal_force": 5000},
}
SPECIMEN_MODULUS = 100_000  # of that material


def random_rig(seed: int, number: int) -> dict[str, Any]:
    """The row of one rig. The holders take turns."""
    random = Draws([seed, number])

    def keys_of(load: str, wave: dict[str, float]) -> dict[str, float]:
        return {f"loading.{load}.{part}": value for part, value in wave.items()}

    friction, pad_modulus = random.uniform(0.05, 1.5), SPECIMEN_MODULUS * random.by_ratio(0.1, 10)
    specimen_ratio, pad_ratio = random.uniform(0.2, 0.45, 2)
    compliance = (1 - specimen_ratio**2) / SPECIMEN_MODULUS + (1 - pad_ratio**2) / pad_modulus
    # Hertz's half-width comes first, so that the contact fits the pad and its slope stays small.
    half_width = random.by_ratio(0.3, 1.2)
    radius = max(half_width / (2 * random.by_ratio(100, 600) * compliance), 15 * half_width)
    normal = math.pi * half_width**2 / (4 * radius * compliance) * CASE["specimen"]["width"]
    swing = random.uniform(0, 0.8) * normal if random.uniform() < 0.5 else 0.0
    row = {
        "id": f"rig-{number}",
        "contact.friction": friction,
        "specimen.material.poissons_ratio": specimen_ratio,
        "specimen.thickness": random.uniform(6, 20),
        "specimen.pad_position": random.uniform(20, 60),
        "pad.material.youngs_modulus": pad_modulus,
        "pad.material.poissons_ratio": pad_ratio,
        "pad.radius": radius,
        "pad.protrusion": random.uniform(1, 6),
        **keys_of("normal_force", random.wave(normal, swing)),
        **keys_of("bulk_stress", random.wave(random.uniform(-40, 60), random.uniform(0, 100))),
    }
    holder, share_of_mean = HOLDERS[number % len(HOLDERS)], random.uniform(-0.5, 0.5)
    if holder == "holder_stiffness":
        return row | {"loading.holder_stiffness": random.by_ratio(1e3, 1e7)}
    if holder == "tangential_force":
        # Friction holds it even when the normal force is at its lowest.
        reach = random.uniform(0.05, 0.98) * friction * (normal - swing)
    elif holder == "pad_displacement":
        # From nearly full stick to gross slip.
        reach = (
            random.by_ratio(0.1, 10) * friction * normal / CASE["specimen"]["width"] * compliance
        )
    else:
        return row
    wave = random.wave(share_of_mean * reach, (1 - abs(share_of_mean)) * reach)
    return row | keys_of(holder, wave)


def yielding_rig(seed: int, number: int) -> dict[str, Any]:
    """The same rig, in which one body or both yield well below Hertz's peak pressure."""
    row = random_rig(seed, number)
    random = Draws([seed, number, 1])
    compliance = (1 - row["specimen.material.poissons_ratio"] ** 2) / SPECIMEN_MODULUS
    compliance += (1 - row["pad.material.poissons_ratio"] ** 2) / row["pad.material.youngs_modulus"]
    load = row["loading.normal_force.mean"] / CASE["specimen"]["width"]
    pressure = math.sqrt(load / (math.pi * row["pad.radius"] * compliance))
    bulk = abs(row["loading.bulk_stress.mean"]) + row["loading.bulk_stress.amplitude"]
    strength = max(random.uniform(0.45, 0.75) * pressure, 1.2 * bulk)

    for body in (["specimen"], ["pad"], ["specimen", "pad"])[random.randint(3)]:
        row[f"{body}.material.plasticity"] = random_law(random, strength)
    if random.uniform() < 0.35:
        depth = random.uniform(0.1, 0.4)
        peak = -random.uniform(0.3, 0.9) * strength
        row["specimen.residual_stress.profile"] = [[0, 0.6 * peak], [depth / 4, peak], [depth, 0]]
    shape = random.choice(["cylinder", "rounded-flat", "flat"], p=[0.6, 0.3, 0.1])
    if shape == "rounded-flat":
        row |= {"pad.shape": "rounded-flat", "pad.flat_length": random.uniform(0.3, 1.5)}
    elif shape == "flat":
        row |= {"pad.shape": "flat", "pad.radius": None, "pad.length": random.uniform(2, 4)}
    return row | {
        "mesh.order": 1 + int(random.uniform() < 0.7),
        "mesh.elements_per_half_width": 4,
        "solver.steps_per_cycle": 8,
        "solver.tolerance": 0.004,
    }


def random_law(random: Draws, strength: float) -> dict[str, Any]:
    """No hardening, a line, a bent curve or Ramberg and Osgood's, for a yield stress."""
    exponent = random.uniform(0.08, 0.25)
    laws = [
        {"curve": [[0, 1.2 * strength]]},
        {"curve": [[0, strength], [0.2, random.uniform(4, 20) * strength]]},
        {"curve": [[0, strength], [0.005, 1.3 * strength], [0.1, 2 * strength]]},
        {"cyclic_coefficient": strength / 0.002**exponent, "cyclic_exponent": exponent},
    ]
    return {"hardening": ("isotropic", "kinematic")[random.randint(2)], **laws[random.randint(4)]}


def is_past_its_limit(rig: dict[str, Any], error: str) -> bool:
    """Say whether a rig was refused for a large strain, or for want of hardening."""
    if "collapses" not in error:
        return "no longer small" in error
    hardened = dict(rig)
    for key, law in rig.items():
        if key.endswith("plasticity") and len(law.get("curve", ())) == 1:
            strength = law["curve"][0][1]
            hardened[key] = law | {"curve": [[0, strength], [0.2, 10 * strength]]}
    return "error" not in fretting.sweep(CASE, [hardened], jobs=1).table[0]


def main() -> int:
    parser = sweep_parser(__doc__)
    parser.add_argument("--rigs", type=int, default=2000)
    parser.add_argument("--yielding", action="store_true")
    options = parser.parse_args()
    make_rig = yielding_rig if options.yielding else random_rig
    rigs = [make_rig(options.seed, number) for number in range(options.rigs)]
    rig_of = {rig["id"]: rig for rig in rigs}
    failed = []
    for row in failed_rows(CASE, rigs, options):
        if options.yielding and is_past_its_limit(rig_of[row["id"]], row["error"]):
            print(f"Past its limit, {row['id']}: {row['error']}")
        else:
            failed.append(row)
    return verdict(failed)


if __name__ == "__main__":
    sys.exit(main())
