"""The part of a contact that never slips, with its borders found between the nodes."""

from typing import NamedTuple

import numpy as np

from fem.arrays import BoolArray, FloatArray, IntArray
from fem.contact.records import copy_of
from fem.zones.behaviour import never_slips, regime
from fem.zones.zone import Zone, contact_edges

_WIDEST_HOLE = 2  # still nodes that are further apart than this belong to separate stick zones

# These govern the search for a border. Offsets are in spacings of the nodes.
_MOST_SLIPPING = 7  # nodes that are fitted
_MOST_STUCK = 15  # the shear is noisier than the slip, so its fit takes more
_FEWEST_FITTED = 2
_FEWEST_FOR_PARABOLA = 5
_HALF_WAY = 0.5  # from the last still node to the next, which is taken if no fit serves
_FURTHEST_ROOT = 1.5  # from half way


class StickZone(NamedTuple):
    """The x of the two borders of a stretch that neither slips nor opens, in mm."""

    left: float
    right: float

    @property
    def half_width(self) -> float:
        """Give half the distance between the borders."""
        return (self.right - self.left) / 2

    @property
    def centre(self) -> float:
        """Give the x half way between them."""
        return (self.left + self.right) / 2


def stick_zones(zone: Zone) -> list[StickZone]:
    """Find each stretch that never slips over the history, from left to right.

    At a distance d from a border, the slip s outside it and the shear q inside it go as

        s ~ d^(3/2)        f p - |q| ~ d^(1/2)

    So s^(2/3) is smooth, and is extrapolated to zero. A static load has no range of slip, and
    there (f p - |q|)^2 is extrapolated instead. Gross slip and a frictionless contact have none.

    Source: Johnson (1985), Contact Mechanics, for the powers, which are those of Cattaneo and
    Mindlin's solution. The extrapolation is our own.
    """
    is_still = never_slips(zone)
    if regime(zone) in ("gross slip", "frictionless") or not is_still.any():
        return []
    still = np.flatnonzero(is_still)
    stretches = np.split(still, np.flatnonzero(np.diff(still) > _WIDEST_HOLE) + 1)
    found: list[StickZone] = []
    for nodes in stretches:
        left = _border(zone, is_still, int(nodes[0]), outward=-1)
        right = _border(zone, is_still, int(nodes[-1]), outward=1)
        if found and left <= found[-1].right:
            left = found.pop().left
        if left < right:
            found.append(StickZone(left, right))
    return found


def share_of_friction(zone: Zone) -> float | None:
    """Give Q / (f P), or None without friction.

    Q is the amplitude of the tangential force, or its size under a static load. P is the middle of
    the range of the normal force. Under a cylinder, Cattaneo and Mindlin's stick zone then has

        c / a = sqrt(1 - Q / (f P))
    """
    normal = zone.normal_force
    tangential = zone.tangential_force
    limit = zone.friction * (normal.min() + normal.max()) / 2
    force = np.ptp(tangential) / 2 if len(tangential) > 1 else abs(tangential[0])
    if force <= 1e-9 * limit:  # round-off counts as none
        force = 0.0
    return float(force / limit) if limit > 0 else None


def _border(zone: Zone, is_still: BoolArray, last: int, outward: int) -> float:
    """Give the x of the border beyond the `last` still node, on its left (-1) or its right (+1)."""
    x = zone.x
    history = zone.history
    beyond = last + outward
    if not 0 <= beyond < len(x):
        return float(x[last])
    always_closed = np.asarray(history.closed.all(axis=0))
    if not always_closed[beyond]:
        return _edge_of_contact(zone, last, beyond)

    if len(history.slip) == 1:
        margin = zone.friction * history.pressure[0] - np.abs(history.shear[0])
        smooth = margin**2
        fitted = _unbroken(is_still, last, -outward, _MOST_STUCK)
    else:
        smooth = history.slip_amplitude ** (2 / 3)
        fitted = _unbroken(always_closed & ~is_still, beyond, outward, _MOST_SLIPPING)
    spacing = x[beyond] - x[last]
    offsets = (x[fitted] - x[last]) / spacing
    return float(x[last] + spacing * _zero_of(offsets, smooth[fitted], history.length[fitted]))


def _edge_of_contact(zone: Zone, last: int, beyond: int) -> float:
    """Give the x of the edge that ends a stick zone, when the contact has drawn furthest back."""
    history = zone.history
    edges = zone.edges
    half_way = (zone.x[last] + zone.x[beyond]) / 2
    edge_moves = zone.ever_closed[beyond] or zone.pressed[beyond] > 0 or zone.pressed[last] <= 0
    if edge_moves:
        edges = contact_edges(history, int(copy_of(history.gap[:, beyond]).argmax()))
    nearest = min(edges, key=lambda edge: abs(edge - half_way))
    is_near = abs(nearest - half_way) <= _FURTHEST_ROOT * abs(zone.x[beyond] - zone.x[last])
    return float(nearest if is_near else half_way)


def _unbroken(is_wanted: BoolArray, first: int, direction: int, most: int) -> IntArray:
    """Give the wanted nodes that follow each other from the first, up to the `most`."""
    nodes = first + direction * np.arange(most)
    nodes = nodes[(nodes >= 0) & (nodes < len(is_wanted))]
    return nodes[np.logical_and.accumulate(is_wanted[nodes])]


def _zero_of(offsets: FloatArray, values: FloatArray, lengths: FloatArray) -> float:
    """Give the offset at which the values vanish, in spacings past the last still node."""
    if len(offsets) < _FEWEST_FITTED:
        return _HALF_WAY
    # The first node depends on where the border cuts its element, so it is left out if possible.
    used = slice(1 if len(offsets) > _FEWEST_FITTED else 0, None)
    degree = 2 if len(offsets) >= _FEWEST_FOR_PARABOLA else 1
    roots = np.roots(np.polyfit(offsets[used], values[used], degree, w=np.sqrt(lengths[used])))
    real = roots.real[roots.imag == 0]
    near = real[np.abs(real - _HALF_WAY) < _FURTHEST_ROOT]
    return float(near[0]) if len(near) else _HALF_WAY
