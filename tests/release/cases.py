"""The cases that are compared with a release. Each is a source and its changes by dotted key.

The files that they name are those of `inputs.py`.
"""

EXAMPLES = [
    "bridge",
    "crack",
    "dovetail",
    "nowell",
    "out-of-phase",
    "sheffield-ca",
    "sheffield-va",
    "spline",
    "szolwinski",
    "wear",
]
LATER_EXAMPLES = ["classroom", "lug", "peened", "yielding"]  # than version 0.1.0

BLOCK_ON_A_BASE = {
    "title": "A curved block on a base",
    "model": {
        "mesh": "block.inp",
        "body": [
            {"region": "block", "material": "steel"},
            {"region": "base", "material": "alloy.toml"},
        ],
        "support": [
            {"boundary": "base_bottom", "ux": 0, "uy": 0},
            {"boundary": "block_top", "tied": "xy"},
        ],
        "load": [
            {"boundary": "block_top", "force_y": -600},
            {"boundary": "block_top", "force_x": {"mean": 30, "amplitude": 250}, "stage": 2},
        ],
        "interface": [{"surfaces": ["block_bottom", "base_top"], "friction": 0.6}],
    },
    "solver": {"steps_per_cycle": 8},
}

# These are pieces of changes, which the cases below join with |.
COARSE = {"mesh.elements_per_half_width": 4, "solver.steps_per_cycle": 8}
ALLOY = COARSE | {
    "specimen.material": "alloy.toml",
    "contact.friction": 0.75,
    "loading.axial_force.amplitude": 7000,
}
HALF_PLANE = {"solver.method": "half-plane", "solver.steps_per_cycle": 8}
SHORT_SPECTRUM = {"loading.spectrum": {"levels": [1, 0.7], "cycles": [1, 2], "seed": 3}}
MINOR_CYCLES = {
    "loading.minor_cycles": 3,
    "loading.axial_force": {"max": 8000, "ratio": 0, "minor_amplitude": 2500},
}
MEASURED = {"loading.axial_force": {"file": "forces.csv", "column": "force"}}
PROBES = {"probe": [{"x": 0.9, "y": -0.2}, {"x": -0.5, "y": 0.3, "region": "pad"}]}
BRIEF_WEAR = {"wear": {"coefficient": 2e-8, "cycles": 2e4, "jump_factor": 4}}
CRACK = {"crack": {"initial_depth": 0.05, "final_depth": 2}}
SWT = {"fatigue.criterion": "swt"}
EDGES = {"fatigue.site": "edges"}
HOT_SPOT = {"fatigue.site": "hot-spot"}
PADS = {
    "rounded-flat": {"pad.shape": "rounded-flat", "pad.flat_length": 1.5, "pad.radius": 40},
    "flat": {"pad.shape": "flat", "pad.radius": None, "pad.length": 4},
    "profile": {"pad.shape": "profile", "pad.radius": None, "pad.profile": "profile.csv"},
}


def rig(*pieces):
    """The first Sheffield example, with these changes."""
    return "sheffield-ca", _joined(pieces)


def block(*pieces):
    """The block on its base, with these changes."""
    return BLOCK_ON_A_BASE, _joined(pieces)


def _joined(pieces):
    return {key: value for piece in pieces for key, value in piece.items()}


def averaged(averaging, criterion):
    return {"fatigue.averaging": averaging, "fatigue.criterion": criterion}


# The release saves a result of each of these. The tests open it, and solve its case again.
STORED = {
    "rig": rig(COARSE, PROBES, {"solver.steps_per_cycle": 4}),
    "half-plane": ("nowell", HALF_PLANE | {"probe": [{"x": 0.2, "y": -0.05}]}),
    "model": block({"fatigue.criterion": ["swt", "fatigue-limit"], "probe": [{"x": 1, "y": -1}]}),
    "wear-and-crack": rig(ALLOY, SWT, BRIEF_WEAR, CRACK, {"fatigue.survival": 0.9}),
    "variable-amplitude": rig(COARSE, SHORT_SPECTRUM),
}

# Version 0.1.0 could not run these, or gave them another default.
TURNING = {"crack.path": "turning", "crack.advances": 4, "crack.final_depth": 0.15}
SPREAD = {"uncertainty": {"contact.friction": {"low": 0.4, "high": 0.5}, "most_runs": 60}}
PEENED = {"specimen.residual_stress": {"profile": [[0, -90], [0.2, -70], [0.6, 0]]}}
LATER_STORED = {
    "total-life": rig(ALLOY),
    "yielding": ("yielding", COARSE | PEENED),
    "turning-crack": rig(ALLOY, SWT, EDGES, CRACK, TURNING),
    "uncertain": rig(COARSE, EDGES, SPREAD),
}

# With those, these take each main path through the code once. The tests run them.
SMALL_VARIANTS = {
    "all-criteria": rig(ALLOY, {"fatigue.criterion": "all"}),
    "hot-spot": rig(COARSE, HOT_SPOT),
    "surface": rig(COARSE, averaged("surface", "mwcm,swt")),
    "line": rig(COARSE, averaged("line", "mwcm,crossland")),
    "area": rig(ALLOY, averaged("area", "fatigue-limit,swt")),
    "quadrant": rig(ALLOY, averaged("quadrant", "swt")),
    "half-plane-life": ("szolwinski", HALF_PLANE | SWT),
    "fatigue-limit": ("nowell", COARSE | {"fatigue.mean_stress": "goodman"}),
    "measured-history": rig(COARSE, MEASURED),
    "minor-cycles": rig(COARSE, MINOR_CYCLES, {"fatigue.criterion": "mwcm,swt"}),
    "rounded-flat-pad": rig(COARSE, PADS["rounded-flat"]),
    "flat-pad": rig(COARSE, PADS["flat"]),
    "profile-pad": rig(COARSE, PADS["profile"]),
    "static": rig(COARSE, {"loading.axial_force": 2000, "loading.holder_stiffness": 2e5}),
}

# These files are stored too. They are read and not run, and hold keys that the others lack.
ONLY_READ = {
    "calibrated": rig({"specimen.material": "material.toml", "fatigue.survival": 0.9}),
    "measured": rig(ALLOY, MEASURED, PADS["profile"], {"fatigue.gate": 0.02}),
    "minor-cycles": rig(MINOR_CYCLES, PADS["rounded-flat"], {"loading.holder_stiffness": 2e5}),
}
