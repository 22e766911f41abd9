"""A sparse factorisation that also gives the compliance among a few chosen unknowns."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from fem.arrays import FloatArray, IntArray, Sparse


class Factorisation:
    """K = U' D^-1 U of a positive definite stiffness, with the `chosen` unknowns ordered last.

    The inverse of K among its last unknowns depends only on the last rows and columns of U. That
    gives their compliance without one solve for each.
    """

    def __init__(self, stiffness: Sparse, chosen: IntArray) -> None:
        # The ordering eliminates the least connected unknowns first. Stored zeros between all the
        # chosen ones make them the most connected.
        entries = stiffness.tocoo()
        rows = np.concatenate([entries.row, np.repeat(chosen, len(chosen))])
        columns = np.concatenate([entries.col, np.tile(chosen, len(chosen))])
        values = np.concatenate([entries.data, np.zeros(len(chosen) ** 2)])
        self._chosen = chosen
        self._factor = splu(
            sparse.csc_array((values, (rows, columns)), shape=stiffness.shape),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            options={"SymmetricMode": True},
        )

    def solve(self, forces: FloatArray) -> FloatArray:
        """The displacements under each column of forces."""
        return self._factor.solve(forces)

    def compliance(self) -> FloatArray:
        """The rows and columns of the inverse that belong to the chosen unknowns."""
        if not len(self._chosen):
            return np.zeros((0, 0))
        position = self._factor.perm_c[self._chosen]
        first = position.min()
        upper = self._factor.U[:, first:][first:].toarray()
        half = linalg.solve_triangular(upper, np.eye(len(upper))[:, position - first], trans="T")
        return half.T @ (np.diag(upper)[:, None] * half)
