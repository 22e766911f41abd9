"""Solves a rig with a still holder in GetFEM 5.4, for peers/getfem.py.

Run with the Python that has GetFEM (Debian's python3-getfem). It reads the rig as JSON on stdin,
and prints as JSON the stress at some points of the specimen, at each of the last steps.
"""

import json
import sys
from typing import Any

import getfem
import numpy as np

LIFT = 1.0  # GetFEM merges coincident nodes, so the pad is drawn this far above the specimen
NEAR = 1e-9
# SuperLU crashes on this model, and the other line searches are no faster. A looser residual saves
# few iterations before it spoils the answer.
SOLVER = ("max_res", 1e-5, "max_iter", 60, "lsolver", "mumps", "lsearch", "simplest")
AUGMENTATION = 1e3  # needs the fewest iterations. From 1e5 up, large steps do not converge
SPECIMEN, PAD, LOADED_END = 1, 2, 3


def build_mesh(rig: dict[str, Any]) -> Any:
    mesh = getfem.Mesh("cartesian Q1", rig["specimen"]["x"], rig["specimen"]["y"])
    specimen_cells = mesh.cvid()
    mesh.merge(getfem.Mesh("cartesian Q1", rig["pad"]["x"], np.add(rig["pad"]["y"], LIFT)))
    mesh.set_region(SPECIMEN, [specimen_cells])
    mesh.set_region(PAD, [np.setdiff1d(mesh.cvid(), specimen_cells)])
    end, bottom = rig["specimen"]["x"][-1], rig["specimen"]["y"][0]
    faces = mesh.outer_faces_in_box([end - NEAR, bottom - NEAR], [end + NEAR, NEAR])
    mesh.set_region(LOADED_END, faces)
    return mesh


def matrix(shape: tuple[int, int], rows: Any, columns: Any, values: Any) -> Any:
    result = getfem.Spmat("empty", *map(int, shape))
    for row, column, value in np.broadcast(rows, columns, values):
        result.add(int(row), int(column), float(value))
    return result


def hold(space: Any, rig: dict[str, Any]) -> np.ndarray:
    """Remove the held freedoms and tie the pad's top. Gives each freedom's unknown, or -1."""
    x, y = space.basic_dof_nodes()
    upward = np.arange(len(x)) % 2 == 1
    clamped = x < rig["specimen"]["x"][0] + NEAR
    on_mid_plane = upward & (y < rig["specimen"]["y"][0] + NEAR)
    in_holder = (np.abs(x) > rig["pad"]["x"][-1] - NEAR) & (y > LIFT + rig["protrusion"] - NEAR)
    kept = np.flatnonzero(~(clamped | on_mid_plane | (in_holder & ~upward)))

    on_top = upward & (y > LIFT + rig["pad"]["y"][-1] - NEAR)
    labels = np.where(on_top, len(x), np.arange(len(x)))[kept]  # the platen comes last
    _, unknowns, shared_by = np.unique(labels, return_inverse=True, return_counts=True)
    space.reduction_matrices(
        matrix((len(shared_by), len(x)), unknowns, kept, 1 / shared_by[unknowns]),
        matrix((len(x), len(shared_by)), kept, unknowns, 1),
    )
    unknown_of = np.full(len(x), -1)
    unknown_of[kept] = unknowns
    return unknown_of


def add_contact(model: Any, space: Any, unknown_of: np.ndarray, rig: dict[str, Any]) -> None:
    """Node-to-node Coulomb friction with Lagrange multipliers."""
    x, y = space.basic_dof_nodes()[:, ::2]
    sides = []
    for height in (0, LIFT):
        nodes = np.flatnonzero((np.abs(y - height) < NEAR) & (np.abs(x) < rig["zone"] + NEAR))
        sides.append(nodes[np.argsort(x[nodes])])
    along, pairs = x[sides[0]], len(sides[0])
    tangential, normal = (
        matrix(
            (pairs, space.nbdof()),
            np.arange(pairs),
            unknown_of[2 * np.array(sides) + axis],
            [[1], [-1]],
        )
        for axis in (0, 1)
    )
    model.add_variable("pressing", pairs)
    model.add_variable("dragging", pairs)
    model.add_fem_data("minus_last_u", space)  # makes friction act on the step's slip
    data = {
        "augmentation": AUGMENTATION,
        "friction": rig["friction"],
        "gap": rig["radius"] - np.sqrt(rig["radius"] ** 2 - along**2),
        "pair_scale": np.ones(pairs),
        "rate": 1.0,
    }
    for name, value in data.items():
        model.add_initialized_data(name, value)
    model.add_basic_contact_brick(
        *("u", "pressing", "dragging", "augmentation", normal, tangential),
        *("friction", "gap", "pair_scale", 1, "rate", "minus_last_u"),
    )
    # Only contact holds the pad up, so the first iteration needs some pairs closed.
    model.set_variable("pressing", -3.0 * (np.abs(along) < rig["zone"] / 4))


def stress_at(points: Any, model: Any, mesh: Any) -> np.ndarray:
    """Rows of xx, yy and xy in the specimen. Averaging at the nodes first makes them more exact."""
    nodes = getfem.MeshFem(mesh, 1)
    nodes.set_classical_fem(2)
    hooke = "specimen_shear * (Grad_u + Grad_u') + specimen_lame * Trace(Grad_u) * Id(2)"
    xx, xy, _, yy = model.interpolation(hooke, nodes, SPECIMEN).reshape(-1, 4).T.copy()
    return np.column_stack(
        [getfem.compute_interpolate_on(nodes, part, np.transpose(points)) for part in (xx, yy, xy)]
    )


def main() -> None:
    rig = json.load(sys.stdin)
    getfem.util_trace_level(0)
    getfem.util_warning_level(0)
    mesh = build_mesh(rig)
    space = getfem.MeshFem(mesh, 2)
    space.set_classical_fem(2)
    unknown_of = hold(space, rig)
    quadrature = getfem.MeshIm(mesh, getfem.Integ("IM_GAUSS_PARALLELEPIPED(2,5)"))

    model = getfem.Model("real")
    model.add_fem_variable("u", space)
    for body, region in (("specimen", SPECIMEN), ("pad", PAD)):
        names = [f"{body}_lame", f"{body}_shear"]
        for name, modulus in zip(names, rig[body]["moduli"], strict=True):
            model.add_initialized_data(name, modulus)
        model.add_isotropic_linearized_elasticity_brick(quadrature, "u", *names, region)
    pull = getfem.asm_generic(quadrature, 1, "Test_u(1)", LOADED_END, model)
    press = -1.0 * (np.arange(len(pull)) == len(pull) - 1)
    loads = model.add_explicit_rhs("u", np.zeros(len(pull)))
    add_contact(model, space, unknown_of, rig)

    stresses = []
    for step, (normal_force, bulk_stress) in enumerate(rig["steps"], start=1):
        model.set_private_rhs(loads, normal_force * press + bulk_stress * pull)
        model.set_variable("minus_last_u", -model.variable("u"))
        if not model.solve(*SOLVER)[1]:
            sys.exit(f"GetFEM did not converge at step {step}.")
        if step > len(rig["steps"]) - rig["reported_steps"]:
            stresses.append(stress_at(rig["points"], model, mesh).tolist())
    print(json.dumps({"stress": stresses}))


if __name__ == "__main__":
    main()
