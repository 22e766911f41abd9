"""Grows a crack from the predicted site of a solved case, or else from its worst contact edge."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

import fatigue
from fatigue.cracks.strip import Strip
from fatigue.cracks.weights import DEEPEST
from fatigue.fields.crack_lines import stress_under
from fatigue.fields.field import on_surface
from fatigue.fields.view import SurfaceView
from fem.arrays import FloatArray
from fem.zones.zone import Zone
from fretting.analysis.crack_figures import Grown, Start, described, initial_depth
from fretting.analysis.findings import Findings
from fretting.analysis.places import whereabouts
from fretting.cases.fatigue_settings import TOTAL_LIFE
from fretting.cases.growth import choose_law
from fretting.cases.material import Material
from fretting.cases.reading import AnyCase
from fretting.errors import InputError
from fretting.progress import Progress
from fretting.results.run.later_life import Crack
from fretting.setups.choosing import setup_of
from fretting.setups.solved import Solved
from meshes.lines import nearest_along

_DEPTHS = 200  # at which the stress is read
_MOSTLY = 0.5  # of the growth's cycles, which may be spent within the first element
_MOST_CYCLES = 1e15  # of growth, beyond which the crack is as good as unloaded
_FEWEST_CYCLES = 100  # for which Paris' law holds


def follow_crack(findings: Findings, progress: Progress) -> tuple[Crack, list[str]]:
    """Give the crack, and the warnings about it."""
    solved = findings.solved
    case = solved.case
    point = findings.crack_site
    life = findings.lives[0] if findings.lives else None
    if point and life and life.region == point.region and life.can_crack:
        point = life  # it gives an initiation
    if case.crack and case.crack.mouth:
        point = None  # the life is that of another place
        starts = [_at_mouth(solved, np.array(case.crack.mouth))]
    elif point and point.region in case.can_grow_cracks:
        site = findings.behind(point)
        starts = [Start(site.view, site.finding.site.x, point.region, site.zone)]
    else:
        point = None
        zones = [zone for zone in solved.zones if zone.region in case.can_grow_cracks]
        starts = [start for zone in zones for start in _edges_with_room(solved, zone)]
    if not starts:
        raise InputError(
            f"{case.origin}: crack needs a contact on a body that has a paris table and is thicker "
            "than twice the initial_depth. Mend that, or remove the crack table."
        )
    # The worst crack grows soonest, or else arrests deepest. Of those that tie, it is the last.
    grown = [_grow(solved, start) for start in reversed(starts)]
    worst = min(grown, key=lambda each: (each.growth.repeats[-1], -(each.growth.arrest_depth or 0)))

    crack = described(solved, worst, point)
    view, x, region, zone = worst.start
    element_size = float(view.surface.element_size_at(x))
    warnings: list[str] = []
    if case.crack and case.crack.turns:
        from fretting.analysis.turning import turned  # it needs SciPy and gmsh

        crack, warnings = turned(solved, worst, crack, point, progress)
        element_size = 0.0  # its mesh is made to fit it
    warnings += _cautions(crack, element_size, case.materials[region])
    paris = case.materials[region].paris
    has_total_life = any(life.criterion == TOTAL_LIFE for life in findings.lives)
    if has_total_life and paris and paris.threshold and not paris.short_cracks:
        warnings.append(
            "The given crack grows by C (dK - threshold)^n, and that of the total life by "
            "C (dK^n - threshold^n), which can be many times faster. Set paris.short_cracks to the "
            'form that the constants belong to: "two-lines" for those of a plain Paris line.'
        )
    if point and zone and point.site_along not in zone.edges:
        warnings += _about_edges(solved, worst, zone)
    if point and point.site_depth:
        warnings.append("The worst place is buried. The crack is grown from the surface above it.")
    return crack, warnings


def _grow(solved: Solved, start: Start) -> Grown:
    case = solved.case
    first = initial_depth(case)
    strip = _strip(case, start.view.depth_under(start.x))
    assert strip.thickness and strip.final_depth
    depths = np.append(0, np.geomspace(first / 100, strip.final_depth, _DEPTHS))
    if residual := case.residual_stress(start.region):
        depths = _with_corners(depths, [depth for depth, _ in residual.profile])
    growth = fatigue.grow_crack(
        choose_law(case.materials[start.region], "el-haddad").law,
        depths,
        stress_under(start.view, strip, np.array([start.x]), depths).stress[0],
        initial_depth=first,
        variable=solved.block.variable,
        **strip.shape,
    )
    return Grown(start, strip.thickness, growth)


def _with_corners(depths: FloatArray, corners: list[float]) -> FloatArray:
    """Add the depths of a profile, and one on each side of its end, where the stress may jump."""
    added = np.append(corners[:-1], corners[-1] * np.array([0.999, 1.001]))
    return np.union1d(depths, added[added < depths[-1]])


def _at_mouth(solved: Solved, mouth: FloatArray) -> Start:
    """Find the place on a surface that is nearest to a given mouth."""
    found = []
    for region in solved.case.can_grow_cracks:
        for view in solved.views(region, solved.outline(region).surfaces):
            x, distance = nearest_along(partial(_placed, view), view.surface.nodes, mouth)
            zones = [zone for zone in solved.zones if zone.region == region]
            zone = whereabouts(zones, view, x, 0).zone
            found.append((distance, Start(view, x, region, zone)))
    distance, start = min(found, key=lambda each: each[0])
    if distance > max(initial_depth(solved.case), 0.01):
        x, y = _placed(start.view, np.array([start.x]))[0].round(6)
        raise InputError(
            f"{solved.case.origin}: crack.mouth is {distance:.3g} mm from the surface of any body "
            f"with a paris table. The nearest place on one is [{x:z.6g}, {y:z.6g}]."
        )
    return start


def _placed(view: SurfaceView, x: FloatArray) -> FloatArray:
    """Give the points at these places along a surface, in the model's axes."""
    return view.surface.placed(on_surface(x))


def _strip(case: AnyCase, field_depth: float) -> Strip:
    """Size the section at a site where the field is so deep, and check that the crack fits."""
    given = setup_of(case).strip(gripped=False)
    if given.is_halved and case.crack and case.crack.turns:
        given = replace(given, sides=2)  # a crack in the half that is meshed has its mirror image
        given = given.sized(field_depth)
    most = given.deepest(field_depth)
    if given.final_depth and given.final_depth > most * (1 + 1e-9):
        raise InputError(
            f"{case.origin}: crack.final_depth is {given.final_depth:g} mm. Keep it within "
            f"{most:.4g} mm: the crack must stay in the body, and within "
            f"{DEEPEST / given.sides:g} of its thickness."
        )
    strip = given.sized(field_depth)
    if initial_depth(case) >= (strip.final_depth or 0):
        raise InputError(
            f"{case.origin}: crack.initial_depth is {initial_depth(case):g} mm. Keep it under "
            f"the final depth, which is {strip.final_depth:.4g} mm."
        )
    return strip


def _edges_with_room(solved: Solved, zone: Zone) -> list[Start]:
    """List the edges with room for a crack. At a body's own corner there may be none."""
    view = solved.view(zone)
    edges = [x for x in zone.edges if view.depth_under(x) > 2 * initial_depth(solved.case)]
    return [Start(view, x, zone.region, zone) for x in edges]


def _about_edges(solved: Solved, own: Grown, zone: Zone) -> Iterator[str]:
    """A hot spot is the worst place at the critical depth, which a short crack does not reach."""
    repeats = [math.inf]
    for start in _edges_with_room(solved, zone):
        with suppress(InputError):  # the body is too thin there for these sizes
            repeats.append(_grow(solved, start).growth.repeats[-1])
    if min(repeats) < own.growth.repeats[-1] / 2:
        yield (
            "A crack at a contact edge would be worse than this one at the hot spot: it grows to "
            f"the final depth in {min(repeats) * solved.block.cycles:.3g} cycles. Set "
            'fatigue.site = "edges" to follow it.'
        )


def _cautions(crack: Crack, element_size: float, material: Material) -> Iterator[str]:
    initiated = material.initiation_depth or crack.initial_depth
    if crack.total_cycles and not math.isclose(initiated, crack.initial_depth, rel_tol=0.2):
        fault = "counts twice" if initiated > crack.initial_depth else "leaves out"
        yield (
            f"The material's initiation life ends at a crack of {initiated:g} mm, and growth "
            f"starts at {crack.initial_depth:g} mm. So the total life {fault} the growth between "
            "them."
        )
    if material.paris and 0 < material.paris.short_crack_length < 1e-3:
        yield (
            f"paris.short_crack_length is {material.paris.short_crack_length:g} mm. A bare number "
            'is in mm whatever length_unit says, so for metres write its unit, as in "8e-5 m".'
        )
    is_unloaded = not (crack.opening_range.any() or crack.sliding_range.any())
    if not is_unloaded and _is_decided_within(crack, element_size):
        what = "arrests" if crack.arrest_depth else "spends most of its life"
        yield (
            f"The crack {what} within the first element, of {element_size:.2g} mm, where stress "
            "is least accurate. Refine the mesh."
        )
    if crack.propagation_cycles == 0:
        yield (
            f"A crack of {crack.initial_depth:g} mm is already past the toughness, so a body that "
            "has one breaks on the first load."
        )
    if is_unloaded or (crack.propagation_cycles or 0) > _MOST_CYCLES:
        yield (
            f"The crack {'never' if is_unloaded else 'hardly'} opens. It may stay in compression, "
            "or its line may run along the load, as it does from a corner of an end face. A crack "
            "elsewhere may be far worse. Give its place as crack.mouth."
        )
    if crack.propagation_cycles and crack.propagation_cycles < _FEWEST_CYCLES:
        yield (
            f"The crack grows in under {_FEWEST_CYCLES} cycles, which is past the range of Paris' "
            "law. Check the material's paris.length_unit."
        )


def _is_decided_within(crack: Crack, depth: float) -> bool:
    """Say whether a crack arrests within a depth, or spends most of its cycles there."""
    if crack.arrest_depth:
        return crack.arrest_depth < depth
    cycles = crack.cycles_to_depth
    return bool(np.interp(depth, crack.depths[: len(cycles)], cycles) > _MOSTLY * cycles[-1])
