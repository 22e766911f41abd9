"""The plane-strain stiffness matrix, assembled with scikit-fem."""

import numpy as np
import skfem
from scipy import sparse

from fem.arrays import FloatArray, IntArray, Sparse
from fem.elasticity.shapes import shape_of
from fem.model import Elastic, Model


def stiffness_matrix(model: Model) -> Sparse:
    """Stiffness of all bodies with nothing held. Node i has rows 2 i (x) and 2 i + 1 (y)."""
    points, regions = model.mesh.points, model.mesh.regions
    parts = [_body_stiffness(points, regions[body.region], body.material) for body in model.bodies]
    return sum(parts[1:], start=parts[0])


def _body_stiffness(points: FloatArray, cells: IntArray, material: Elastic) -> Sparse:
    """Integrate lambda div(u) div(v) + 2 mu strain(u) : strain(v).

    Written out by components it needs only three scalar integrals, of products of gradients. That
    is a quarter of the work of assembling it on a vector element.
    """
    shape = shape_of(cells)
    used, local_cells = np.unique(cells, return_inverse=True)
    mesh = shape.mesh_class(
        np.ascontiguousarray(points[used].T),
        np.ascontiguousarray(local_cells.reshape(cells.shape).T),
    )
    basis = skfem.Basis(mesh, shape.element, intorder=2 * shape.order)
    node = np.empty(basis.N, dtype=np.intp)  # scikit-fem numbers the nodes in its own way
    node[basis.element_dofs] = cells.T

    def integral(test_axis: int, trial_axis: int) -> Sparse:
        form = skfem.BilinearForm(lambda u, v, _: v.grad[test_axis] * u.grad[trial_axis])
        return sparse.csr_array(form.assemble(basis))

    xx, yy, xy = integral(0, 0), integral(1, 1), integral(0, 1)
    lame, shear = material.lame_modulus, material.shear_modulus
    coupling = lame * xy + shear * xy.T
    blocks = sparse.block_array(
        [
            [(lame + 2 * shear) * xx + shear * yy, coupling],
            [coupling.T, (lame + 2 * shear) * yy + shear * xx],
        ],
        format="coo",
    )
    freedom = np.concatenate([2 * node, 2 * node + 1])
    return sparse.csr_array(
        (blocks.data, (freedom[blocks.row], freedom[blocks.col])), shape=(points.size, points.size)
    )
