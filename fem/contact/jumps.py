"""The sparse matrix G of `bodies.py`, which takes displacements to the pairs' openings and slips.

Neighbouring pairs are linked to the same few nodes. So a run of rows of G is a small dense block,
and a product with G is one small matrix product for each run. That needs no SciPy.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fem.arrays import FloatArray, IntArray, distinct
from fem.contact.pairing import Pairing
from fem.elasticity.assembly import freedoms_of

_ROWS_IN_BLOCK = 32


class Entries(NamedTuple):
    """The entries of a sparse matrix. Those in the same place add up."""

    rows: IntArray
    columns: IntArray
    weights: FloatArray


def entries_of_jumps(pairings: Sequence[Pairing]) -> Entries:
    """Give G over the degrees of freedom. Its rows are all the openings, and then all the slips."""
    along_normals = [(each, each.normal) for each in pairings]
    along_tangents = [
        (each, np.where(each.can_slide[:, None], each.tangent, 0.0)) for each in pairings
    ]
    rows = [np.zeros(0, dtype=np.intp)]
    freedoms = [np.zeros(0, dtype=np.intp)]
    weights = [np.zeros(0)]
    first_row = 0
    for pairing, direction in along_normals + along_tangents:
        pair, node = pairing.links.T
        rows.append(np.repeat(first_row + pair, 2))  # for the node's x and y
        freedoms.append(freedoms_of(node).ravel())
        weights.append(np.ravel(pairing.weights[:, None] * direction[pair]))
        first_row += len(pairing.gap)
    return Entries(np.concatenate(rows), np.concatenate(freedoms), np.concatenate(weights))


class Jumps:
    """G over some of the unknowns, with shape (2 pairs, unknowns).

    Args:
        entries: Those of G, with an unknown for each column. Any of other unknowns are left out.
        unknowns: Those that the columns stand for, in rising order.
    """

    def __init__(self, entries: Entries, pairs: int, unknowns: IntArray) -> None:
        self._rows = 2 * pairs
        self._columns = len(unknowns)
        counts = np.isin(entries.columns, unknowns, kind="table") & (entries.weights != 0)
        rows = entries.rows[counts]
        columns = np.searchsorted(unknowns, entries.columns[counts])
        weights = entries.weights[counts]

        self._blocks: list[tuple[slice, IntArray, FloatArray]] = []
        for start in range(0, self._rows, _ROWS_IN_BLOCK):
            stop = min(start + _ROWS_IN_BLOCK, self._rows)
            inside = (start <= rows) & (rows < stop)
            used = distinct(columns[inside])
            block = np.zeros((stop - start, len(used)))
            places = rows[inside] - start, np.searchsorted(used, columns[inside])
            np.add.at(block, places, weights[inside])
            self._blocks.append((slice(start, stop), used, block))

    def of(self, values: FloatArray) -> FloatArray:
        """Give G u, for values u of the unknowns with shape (unknowns, columns)."""
        jumps = np.empty((self._rows, values.shape[1]))
        for rows, used, block in self._blocks:
            jumps[rows] = block @ values[used]
        return jumps

    def spread(self, contact_forces: FloatArray) -> FloatArray:
        """Give G^T lambda, the forces on the unknowns, for lambda with shape (2 pairs, columns)."""
        forces = np.zeros((self._columns, contact_forces.shape[1]))
        for rows, used, block in self._blocks:
            forces[used] += block.T @ contact_forces[rows]
        return forces
