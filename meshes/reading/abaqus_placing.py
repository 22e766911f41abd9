"""Moves nodes to where an *INSTANCE or a *SYSTEM puts them."""

import numpy as np

from meshes.mesh import FloatArray
from meshes.reading.abaqus_keywords import Keyword, Line


def place_instance(points: FloatArray, instance: Keyword) -> FloatArray:
    """The first line translates. The second then turns about the axis between two points."""
    if len(instance.data) > 2:
        raise instance.data[2].error("*INSTANCE takes a translation and a rotation. Remove this.")
    if instance.data:
        points = points + _padded(instance.data[0], 3)
    if len(instance.data) < 2 or not (rotation := _padded(instance.data[1], 7))[6]:
        return points
    origin, angle = rotation[:3], np.radians(rotation[6])
    axis, arms = _unit(rotation[3:6] - origin, instance.data[1]), points - origin
    along = np.outer(arms @ axis, axis)
    return origin + along + (arms - along) * np.cos(angle) + np.cross(axis, arms) * np.sin(angle)


def place_in_system(points: FloatArray, system: Keyword | None) -> FloatArray:
    """Its lines give the origin, then perhaps a point on the x axis and one in the x-y plane."""
    if system is None or not system.data:
        return points
    first = system.data[0]
    origin, on_x = _padded(first, 6).reshape(2, 3)
    if len(first.fields()) <= 3:
        return points + origin
    if len(system.data) == 1:
        x, z = _unit((on_x - origin) * (1, 1, 0), first), np.array([0.0, 0.0, 1.0])
    else:
        x = _unit(on_x - origin, first)
        z = _unit(np.cross(x, _padded(system.data[1], 3) - origin), system.data[1])
    return origin + points @ np.array([x, np.cross(z, x), z])


def _padded(line: Line, count: int) -> FloatArray:
    if len(values := line.reals()) > count:
        raise line.error(f"has {len(values)} numbers. Give at most {count}.")
    return np.pad(values, (0, count - len(values)))


def _unit(vector: FloatArray, line: Line) -> FloatArray:
    if not (length := np.linalg.norm(vector)):
        raise line.error("its points give no direction. Move them apart.")
    return vector / length
