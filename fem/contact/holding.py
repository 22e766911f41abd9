"""Names the body when nothing holds one against its loads."""

import numpy as np

from fem.arrays import FloatArray
from fem.contact.equations import DRAG, ContactEquations
from fem.errors import ModelError, SolveError, UnheldError
from fem.model import Model


class Holding:
    """Knows the rigid motions that neither a support, a spring nor any contact can resist.

    Those are harmless while no load drives them, as when a block sits on a frictionless table.

    Raises:
        ModelError: A body has no support, spring or contact at all.
    """

    def __init__(self, model: Model, rigid: FloatArray, equations: ContactEquations) -> None:
        self._model, self._rigid, pairs = model, rigid, equations.pairs
        modes = slice(2 * pairs, None)
        resists = np.concatenate([np.ones(pairs), 1.0 * equations.rough, np.ones(rigid.shape[1])])
        resisted = resists[:, None] * equations.matrix[:, modes]
        resisted[modes] += DRAG * np.eye(rigid.shape[1])
        _, sizes, motions = np.linalg.svd(resisted, full_matrices=False)
        self._free = motions[sizes < 1e-12].T
        self._loading = equations.loading[modes]

        touched = {name for each in model.interfaces for name in each.surfaces}
        touching = np.zeros(len(model.mesh.points), dtype=bool)
        for name in touched:
            touching[model.edges(name)] = True
        for region in model.mesh.regions if self._free.shape[1] >= 3 else ():
            nodes = model.mesh.regions[region].ravel()
            own = rigid.reshape(len(touching), 2, -1)[nodes[:: len(nodes) // 500 + 1]] @ self._free
            adrift = np.linalg.matrix_rank(own.reshape(-1, own.shape[2]), tol=1e-6) >= 3
            if adrift and not touching[nodes].any() and not self._shares_nodes(region):
                raise ModelError(
                    f"Nothing holds the body {region!r}. Give it a support, a spring or a contact."
                )

    def check(self, factors: FloatArray) -> None:
        """Refuse rows of load factors that drive a motion which nothing resists."""
        if not self._free.size:
            return
        driven = self._free.T @ self._loading @ factors.T
        largest = np.abs(self._loading).sum(axis=0) @ np.abs(factors).max(axis=0)
        if np.abs(driven).max() > 1e-8 * largest:
            body, way = self._named(self._free @ driven[:, np.abs(driven).max(axis=0).argmax()])
            raise ModelError(
                f"Nothing holds the body {body!r} against {way}, and its loads drive it that way. "
                "Give it a support, a spring or friction."
            )

    def explained(self, failure: UnheldError) -> SolveError:
        """The error for a step that found no equilibrium."""
        loads = zip(self._model.loads, failure.factors, strict=True)
        reached = ", ".join(f"{name} = {factor:.6g}" for name, factor in loads)
        advice = "Check that friction or a support holds every body against its loads."
        if len(failure.drift):
            body, way = self._named(failure.drift)
            advice = (
                f"The contact cannot hold the body {body!r} against {way}. Lower its loads, or "
            )
            advice += "give it a support or a spring."
        return SolveError(f"No equilibrium was found beyond the loads {reached}. {advice}")

    def _named(self, amounts: FloatArray) -> tuple[str, str]:
        """The body that a rigid motion moves most, and how it moves."""
        motion = (self._rigid @ amounts).reshape(-1, 2)
        moved = {name: motion[cells[:, 0]] for name, cells in self._model.mesh.regions.items()}
        body = max(moved, key=lambda name: np.abs(moved[name]).max())
        shift = np.abs(moved[body].mean(axis=0))
        if np.ptp(moved[body], axis=0).max() > 0.5 * shift.max():
            return body, "turning"
        return body, f"moving along {'xy'[shift.argmax()]}"

    def _shares_nodes(self, region: str) -> bool:
        regions = self._model.mesh.regions
        others = (cells for name, cells in regions.items() if name != region)
        return any(np.isin(cells, regions[region]).any() for cells in others)
