"""Writes the small input files that the cases name. It uses none of the code under test."""

import math
from functools import cache
from pathlib import Path

import tomli_w

# A material with every key. Its constants are invented, and are like those of an aluminium alloy.
FULL_MATERIAL = {
    "format": 1,
    "name": "An alloy with every constant",
    "source": "Invented",
    "youngs_modulus": "74 GPa",
    "poissons_ratio": 0.33,
    "yield_strength": 420,
    "tensile_strength": 500,
    "fracture_stress": 635,
    "initiation_depth": 0.05,
    "mwcm": {
        "reference_cycles": 1e6,
        "axial_strength": 150,
        "axial_slope": 9,
        "torsion_strength": 105,
        "torsion_slope": 10,
        "mean_stress_sensitivity": 0.4,
        "calibrated_cycles": [1e3, 1e7],
    },
    "fatigue_limit": {
        "reversed_amplitude": 124,
        "repeated_amplitude": 90,
        "torsion_amplitude": 78,
        "cycles": 2e7,
    },
    "strain_life": {
        "strength_coefficient": 714,
        "strength_exponent": -0.09,
        "ductility_coefficient": 0.166,
        "ductility_exponent": -0.538,
    },
    "shear_strain_life": {
        "strength_coefficient": 430,
        "strength_exponent": -0.085,
        "ductility_coefficient": 0.28,
        "ductility_exponent": -0.55,
    },
    "criteria": {
        "brown_miller_weight": 0.4,
        "fatemi_socie_weight": 0.6,
        "proportional_damage_coefficient": 1e-18,
        "proportional_damage_exponent": 3,
        "nonproportional_damage_coefficient": 1e-15,
    },
    "d_fret": {"coefficient": 0.5, "exponent": 2, "threshold": 5},
    "scatter": {"log_life_deviation": 0.2, "failures": 12},
    "critical_distance": {"coefficient": 0.25, "exponent": -0.04},
    "paris": {
        "coefficient": 5e-11,
        "exponent": 3,
        "length_unit": "m",
        "threshold": 1.5,
        "walker_exponent": 0.6,
        "short_crack_length": "80 um",
    },
}


def write_inputs(folder):
    """Write every input file in a folder."""
    for name, text in input_files().items():
        (Path(folder) / name).write_text(text, encoding="utf-8", newline="\n")


@cache
def input_files():
    """The text of each, by its name."""
    return {
        "alloy.toml": tomli_w.dumps(FULL_MATERIAL),
        "block.inp": _block_on_a_base(),
        "coupons.csv": _coupons(),
        "notch-stress.csv": _notch_stress(),
        "forces.csv": "time,force (kN)\n0,0\n1,5\n3,-4\n4,2\n7,-1\n",
        "profile.csv": _pad_profile(),
        "point.csv": _stress_table(depths=[0], levels=[1]),
        "point-block.csv": _stress_table(depths=[0], levels=[1, 0.6, 0.8]),
        "path.csv": _stress_table(depths=[0.1 * step for step in range(25)], levels=[1]),
        "path-block.csv": _stress_table(depths=[0.1 * step for step in range(25)], levels=[1, 0.7]),
        "lives.csv": (
            "id,loading.axial_force.amplitude,cycles_measured\n"
            "a,5000,199438\nb,4500,520000\nc,5500,70000\nd,4000,900000\n"
        ),
        "tests.csv": (
            "id,contact.friction,loading.axial_force.amplitude (kN),cycles_measured,runout\n"
            "broke,0.45,5,199438,no\n"
            "lasted,,3.5,2000000,yes\n"
            "wrong,-1,5,,\n"
        ),
    }


def _block_on_a_base():
    """An Abaqus deck of linear elements: a block with a curved face, on a wider base."""
    nodes = []
    elements = []
    sets = []
    bodies = {
        "base": (
            [-6, -4, *(0.25 * step for step in range(-12, 13)), 4, 6],
            [-5, -2, -0.8, -0.3, 0],
        ),
        "block": ([0.3 * step for step in range(-9, 10)], [0, 0.3, 1, 3]),
    }
    count = 0
    for name, (columns, rows) in bodies.items():
        numbers = {}
        for row, y in enumerate(rows):
            for column, x in enumerate(columns):
                lift = x**2 / 400 if name == "block" and row == 0 else 0
                numbers[row, column] = len(nodes) + 1
                nodes.append(f"{len(nodes) + 1}, {x:.6f}, {y + lift:.8f}")
        elements.append(f"*ELEMENT, TYPE=CPE4, ELSET={name}")
        for row in range(len(rows) - 1):
            for column in range(len(columns) - 1):
                count += 1
                corners = [(0, 0), (0, 1), (1, 1), (1, 0)]
                cell = [numbers[row + up, column + right] for up, right in corners]
                elements.append(", ".join(map(str, [count, *cell])))
        sides = {
            "bottom": [number for (row, _), number in numbers.items() if row == 0],
            "top": [number for (row, _), number in numbers.items() if row == len(rows) - 1],
            "left": [number for (_, column), number in numbers.items() if column == 0],
        }
        for side, members in sides.items():
            sets += [f"*NSET, NSET={name}_{side}", *map(str, members)]
    return "\n".join(["*NODE", *nodes, *elements, *sets, ""])


def _coupons():
    """Four S-N curves, each of six failures that scatter about it and one run-out."""
    lines = ["loading,geometry,load_ratio,amplitude,cycles,runout"]
    curves = [
        ("axial,plain,-1", 100, 8),
        ("torsion,plain,-1", 80, 9),
        ("axial,plain,0.1", 70, 8),
        ("axial,notched,-1", 60, 6.5),
    ]
    scatter = {1.7: 1.2, 1.55: 0.7, 1.4: 1.1, 1.3: 1.4, 1.2: 0.8, 1.1: 0.95}
    for kind, strength, slope in curves:
        for level, factor in scatter.items():
            lines.append(f"{kind},{strength * level:.1f},{1e6 * factor * level**-slope:.0f},no")
        lines.append(f"{kind},{strength * 0.95:.1f},2000000,yes")
    return "\n".join([*lines, ""])


def _notch_stress():
    depths = [0.05 * step for step in range(60)]
    rows = [f"{depth:.2f},{0.8 + 3 * math.exp(-depth / 0.3):.5f}" for depth in depths]
    return "\n".join(["depth,concentration", *rows, ""])


def _pad_profile():
    places = [0.25 * step for step in range(25)]
    rows = [f"{x},{x**2 / 220 + x**4 / 4000:.12f}" for x in places]
    return "\n".join(["x,height", *rows, ""])


def _stress_table(depths, levels):
    """A cycle for each level, whose shear is out of phase, and which fades with depth."""
    lines = ["depth,time,sxx,syy,szz,sxy"]
    for depth in depths:
        size = 110 + 130 * math.exp(-depth / 0.25)
        for step in range(12 * len(levels)):
            angle = 2 * math.pi * step / 12
            amplitude = size * levels[step // 12]
            sxx = 20 + amplitude * math.sin(angle)
            syy = -30 + 0.1 * amplitude * math.sin(angle)
            sxy = 10 + 0.3 * amplitude * math.sin(angle - 0.6)
            lines.append(
                f"{depth:.2f},{step},{sxx:.3f},{syy:.3f},{0.3 * (sxx + syy):.3f},{sxy:.3f}"
            )
    if len(depths) == 1:
        lines = [line.partition(",")[2] for line in lines]
    return "\n".join([*lines, ""])
