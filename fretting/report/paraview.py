"""The fields of a run as a series of .vtu files, with the .pvd file that lists them."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import meshio
import numpy as np

import fem
import meshes
from fem.arrays import FloatArray
from fretting.results.details import steps_round_peak
from fretting.results.result import Result

_MOST_STEPS = 129
_MOST_NODE_STEPS = 3_000_000


def series(result: Result) -> Iterator[tuple[str, bytes]]:
    """The name and content of each file."""
    solution, details = result.solution, result._details()
    if isinstance(solution, fem.Solution):
        mesh, points = solution.model.mesh, _with_profile(result, solution.model.mesh)
    else:
        mesh = meshes.grid("specimen", details.map_x, details.map_y[::-1], order=1)
        points = mesh.points
    steps = steps_round_peak(solution, min(_MOST_STEPS, max(17, _MOST_NODE_STEPS // len(points))))
    if isinstance(solution, fem.Solution):
        stress, motion = (
            solution.nodal_stress(steps=steps),
            solution.nodal_displacement(steps=steps),
        )
    else:
        stress, motion = solution.stress(points, steps=steps), None

    cells = np.vstack(list(mesh.regions.values()))
    body = np.repeat(np.arange(len(mesh.regions)), [len(each) for each in mesh.regions.values()])
    listed, damage = [], _damage_fields(result, mesh)
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "step.vtu"  # meshio writes to a path only
        for index, step in enumerate(steps):
            # ParaView reads six components as a symmetric tensor: xx, yy, zz, xy, yz, xz.
            fields = {
                "stress": _padded(stress[:, index], 6),
                "von_mises": fem.von_mises(stress[:, index]),
            }
            fields |= damage
            if motion is not None:
                fields["displacement"] = _padded(motion[:, index], 3)
            meshio.Mesh(
                _padded(points, 3),
                [("quad9" if cells.shape[1] == 9 else "quad", cells.astype(np.int32))],
                point_data={name: values.astype(np.float32) for name, values in fields.items()},
                cell_data={"body": [body.astype(np.int32)]},
            ).write(file)
            name = f"fields/step_{step:06}.vtu"
            listed.append(
                f'    <DataSet timestep="{result.history.time[step]:.15g}" file="{name}"/>\n'
            )
            yield name, file.read_bytes()
    head = '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n  <Collection>\n'
    yield "fields.pvd", f"{head}{''.join(listed)}  </Collection>\n</VTKFile>\n".encode()


def _damage_fields(result: Result, mesh: meshes.Mesh) -> dict[str, FloatArray]:
    """Each criterion's local damage per cycle, the same in every file. The pad has none."""
    if result._damage_at is None:
        return {}
    nodes, fields = np.unique(mesh.regions["specimen"]), {}
    for name, damage in result._damage_at(mesh.points[nodes]).items():
        key = "damage_" + re.sub(r"[^A-Za-z0-9]", "_", name)
        fields[key] = np.bincount(nodes, damage, len(mesh.points)).astype(float)
    return fields


def _with_profile(result: Result, mesh: meshes.Mesh) -> FloatArray:
    """The pad is solved flat. Drawn with its profile, it does not overlap the specimen."""
    pad, points = result.case.pad, mesh.points.copy()
    nodes = np.unique(mesh.regions["pad"])
    x, y = points[nodes].T
    points[nodes, 1] += np.minimum(pad.profile(x), pad.height / 2) * (1 - y / pad.height)
    return points


def _padded(values: FloatArray, columns: int) -> FloatArray:
    return np.pad(values, ((0, 0), (0, columns - values.shape[1])))
