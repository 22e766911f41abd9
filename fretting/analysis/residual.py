"""Warnings about a residual stress, and about what may crack beneath it."""

from collections.abc import Iterator

import numpy as np

import fem
from fatigue.critical_distance import CriticalDistance
from fatigue.fields.averaging import Sampling
from fatigue.fields.search import search
from fretting.analysis.findings import Findings
from fretting.analysis.sites import BodyFindings
from fretting.setups.choosing import setup_of
from fretting.setups.solved import Solved

_WORSE = 2  # a buried place is worth a warning if its life is shorter by this factor
_JUST_PAST = 1.001  # times the depth of a layer
_FAINT = 2e-5  # of Young's modulus. A smaller residual stress was probably given in GPa


def residual_cautions(findings: Findings) -> Iterator[str]:
    """Give the warnings of each body that has a residual stress."""
    solved = findings.solved
    for region, material in solved.case.materials.items():
        residual = solved.case.residual_stress(region)
        if residual is None:
            continue
        peak = max(abs(stress) for _, stress in residual.profile)
        if peak < _FAINT * material.youngs_modulus:
            yield (
                f"The residual stress of {region!r} is at most {peak:.3g} MPa, which changes "
                "almost nothing. Check that its profile is in MPa."
            )
        if driven := _driven_boundaries(solved, region):
            yield (
                f"The {region} is driven by a displacement of {driven[0]!r}, so it takes its "
                "residual stress as if it were gripped there. The grip then carries the tension "
                "that would balance the layer, and a life beneath it may be too long. Drive it by "
                "a force to avoid that."
            )
        for body in findings.bodies.values():
            if body.region in solved.part_with(region):
                yield from _about_buried_crack(body, residual)


def _driven_boundaries(solved: Solved, region: str) -> list[str]:
    """List the boundaries of a body that a load displaces."""
    if not isinstance(solved.solution, fem.Solution):
        return []
    model = solved.solution.model
    moved = [load.boundary for load in model.loads.values() if isinstance(load, fem.Displacement)]
    return [name for name in moved if np.isin(model.nodes(name), model.mesh.regions[region]).any()]


def _about_buried_crack(body: BodyFindings, residual: fem.ResidualStress) -> Iterator[str]:
    """Search from the end of the layer downward, and warn if the first life is far longer.

    A total life and a life at the contact edges never look there, and a map can step over it.
    """
    name = next(iter(body.choice.of_life), None)
    reported = body.reported(name) if name else None
    if not (name and reported):
        return
    criterion = body.choice.criteria[name]._local
    solved = body.solved
    outline = body.outline or solved.outline(body.region)
    depth = _JUST_PAST * residual.profile[-1][0]
    from_there_down = Sampling("point", CriticalDistance(2 * depth))  # its depth is half of this
    views = solved.views(body.region, outline.surfaces)
    buried = search({name: criterion}, views, from_there_down, singular=outline.singular)[
        name
    ].worst
    if buried and buried.finding.severity > _WORSE * reported.finding.severity:
        view, finding = buried
        x, y = view.surface.placed(np.array([[finding.site.x, -finding.stress_depth]]))[0]
        setup = setup_of(solved.case)
        where = setup.coordinates(x, y) + setup.in_body(body.region)
        yield (
            f"The life by {name} may be unsafe. Beneath the layer of residual stress, at {where}, "
            f"{criterion.name} gives only {solved.block.cycles / finding.severity:.2g} cycles. A "
            "crack may start there, so take that as the life."
        )
