"""Finds the states of a load step by Lemke's method, which cannot go round in circles.

Split a pair's tangential force as T = T+ - T-, and let L be the size of its slip s in the step.
Coulomb's law is then a linear complementarity problem, w = M z + q with w >= 0, z >= 0, w z = 0:

    z    N      T+       T-       L
    w    gap    L + s    L - s    f N - T+ - T-

M is copositive, so the method ends at a solution however high the friction is. It is far slower
than the active set method, and is kept for the steps at which that one fails.

Sources: Cottle, Pang and Stone (1992), The Linear Complementarity Problem, section 4.4; Anitescu
and Potra (1997), "Formulating dynamic multi-rigid-body contact problems with friction as solvable
linear complementarity problems".
"""

import numpy as np

from fem.arrays import FloatArray, StateArray
from fem.contact.equations import (
    OPEN,
    SLIDING_BACKWARD,
    SLIDING_FORWARD,
    STUCK,
    ContactEquations,
)

_LEAST_PIVOT = 1e-11  # relative to the largest entry of its column
_MOST_PIVOTS_PER_UNKNOWN = 10


def states_by_lemke(equations: ContactEquations, offset: FloatArray) -> StateArray:
    """Give the state of each pair, where the motion is `equations.matrix @ unknowns + offset`.

    The rigid amplitudes are eliminated, so the equations need a drag well above round-off.
    """
    forces = slice(0, 2 * equations.pairs)
    rigid = equations.rigid
    whole = np.column_stack([equations.matrix, offset])
    amplitudes = np.linalg.solve(whole[rigid, rigid], whole[rigid])
    condensed = whole[forces] - whole[forces, rigid] @ amplitudes

    one = np.eye(equations.pairs)
    zero = np.zeros_like(one)
    split = np.block([[one, zero, zero, zero], [zero, one, -one, zero]])  # from z to N and T
    matrix = split.T @ condensed[:, forces] @ split
    size_of_slip = slice(3 * equations.pairs, None)
    matrix[:, size_of_slip] = np.vstack([zero, one, one, zero])
    matrix[size_of_slip] = np.hstack([np.diag(equations.friction), -one, -one, zero])
    solution = _complementary(matrix, split.T @ condensed[:, -1])

    normal, forward, backward, slid = solution.reshape(4, -1)
    state = np.where(forward > backward, SLIDING_BACKWARD, SLIDING_FORWARD)
    pulled_both_ways = (forward > 0) & (backward > 0)  # then L + s = L - s = 0, but for round-off
    state[(slid <= 0) | pulled_both_ways] = STUCK
    state[~equations.rough] = SLIDING_FORWARD
    state[normal <= 0] = OPEN
    return state.astype(np.int8)


def _complementary(matrix: FloatArray, constant: FloatArray) -> FloatArray:
    """Give z, or what was reached if round-off stopped the search.

    An artificial unknown is added to every w, to make them all positive. Each pivot then raises the
    partner of the unknown that last fell to zero, until the artificial one falls to zero itself.
    """
    count = len(constant)
    artificial = 2 * count  # the columns are those of w, of z, of this, and the values
    cover = 1 + np.arange(count) / count  # unequal, so that no two unknowns reach zero together
    table = np.column_stack([np.eye(count), -matrix, -cover, constant])
    basis = np.arange(count)
    entering = artificial
    row = int(np.argmin(constant / cover))
    for _ in range(_MOST_PIVOTS_PER_UNKNOWN * count if constant[row] < 0 else 0):
        pivot_row = table[row] / table[row, entering]
        table -= np.outer(table[:, entering], pivot_row)
        table[row] = pivot_row
        leaving = int(basis[row])
        basis[row] = entering
        if leaving == artificial:
            break
        entering = (leaving + count) % artificial
        column = table[:, entering]
        (falling,) = np.nonzero(column > _LEAST_PIVOT * np.abs(column).max())
        if not len(falling):
            break
        row = int(falling[np.argmin(table[falling, -1] / column[falling])])
    values = np.zeros(artificial + 1)
    values[basis] = table[:, -1]
    return values[count:artificial]
