"""Grows a crack that turns: puts it in the case's model, which is solved after each advance."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

import fem
import meshes
from fatigue.cracks.growth import CrackGrowth
from fatigue.cracks.turning import TurningGrowth, grow_turning
from fem.arrays import FloatArray, turned_left
from fem.fracture.cracked import CrackedModel
from fretting.analysis.crack_figures import Grown, described, initial_depth
from fretting.analysis.places import whereabouts
from fretting.cases.growth import choose_law
from fretting.cases.later_life import STEEPEST
from fretting.errors import InputError
from fretting.progress import Progress
from fretting.results.findings import Endurance, Life
from fretting.results.run.later_life import Crack
from fretting.setups.elements import SolvedByElements
from fretting.setups.solved import Solved
from meshes.remeshing.mesher import Mesher

_COARSEST = 0.1  # of the contact's half-width: its elements' size, once the crack is long
_FACE_FRICTION = 0.5  # in a body that has no contact
_FAR_LONGER = 3  # times the straight crack's life


def turned(
    solved: Solved,
    straight: Grown,
    of_straight: Crack,
    point: Life | Endurance | None,
    progress: Progress,
) -> tuple[Crack, list[str]]:
    """Grow a straight crack again in the mesh, and keep its figures beside the new ones."""
    settings = solved.case.crack
    assert settings is not None
    zone = straight.start.zone
    predicted = float(np.clip(point.plane_angle or 0, -STEEPEST, STEEPEST)) if point else 0.0
    angle = predicted if settings.initial_angle is None else settings.initial_angle
    of_contact = zone.friction if zone else _FACE_FRICTION
    friction = of_contact if settings.friction is None else settings.friction
    found = _grown(solved, straight, angle, friction, progress)

    by_depth = straight._replace(growth=_by_depth(found, of_straight.initial_depth))
    crack = replace(
        described(solved, by_depth, point),
        path_x=found.path[:, 0],
        path_y=found.path[:, 1] + 0.0,
        lengths=found.growth.depths,
        initial_angle=angle,
        friction=friction,
        straight_propagation_cycles=of_straight.propagation_cycles,
        straight_arrest_depth=of_straight.arrest_depth,
        straight_depths=of_straight.depths,
        straight_opening_range=of_straight.opening_range,
    )
    final_depth = float(straight.growth.depths[-1])
    if crack.arrest_depth:
        crack = replace(crack, final_depth=final_depth)
    warnings = list(_cautions(crack, found))
    if not crack.arrest_depth and (settings.final_depth or 0) > final_depth * 1.001:
        warnings.append(
            "A turning crack in a rig has its mirror image under the other pad, so it is followed "
            f"only to {final_depth:.3g} mm, and not to crack.final_depth."
        )
    of_strip = settings.model_fields_set & {"sides", "ends", "gripped_length", "thickness"}
    if of_strip:
        warnings.append(
            f"Only the straight crack takes crack.{min(of_strip)}. The turning crack has the shape "
            "and the supports of the body itself, so the two lives may not be comparable."
        )
    return crack, warnings


def _grown(
    solved: Solved, straight: Grown, angle: float, friction: float, progress: Progress
) -> TurningGrowth:
    """Grow the crack from the straight one's mouth, at first at an angle in degrees."""
    assert isinstance(solved, SolvedByElements)  # the case's own checks see to that
    case = solved.case
    assert case.crack
    view, x, region, zone = straight.start
    outward = 1 if whereabouts([zone] if zone else [], view, x, 0).along >= 0 else -1
    mouth, under = view.surface.placed(np.array([[x, 0], [x, -initial_depth(case)]]))
    tip = under + math.tan(math.radians(outward * angle)) * turned_left(under - mouth)
    inward = (under - mouth) / np.linalg.norm(under - mouth)
    coarsest = _COARSEST * zone.half_width if zone else 0.0

    with _naming_faults(case.origin, "before its first advance"), Mesher() as mesher:
        model = solved.solution.model
        cracked = CrackedModel(mesher, model, region, friction, solved.solve_like, coarsest)
        if not cracked.holds(mouth, tip):
            raise InputError(
                f"{case.origin}: the first crack, from ({mouth[0]:z.4g}, {mouth[1]:z.4g}) to "
                f"({tip[0]:z.4g}, {tip[1]:z.4g}), meets a surface or a bond of {region!r}. "
                "Lower crack.initial_depth, or change crack.initial_angle or crack.mouth."
            )

        def intensities_of(path: FloatArray) -> FloatArray:
            where = f"advance {len(path) - 2}, {(path[-1] - mouth) @ inward:.3g} mm deep"
            progress(f"Growing the crack: {where}")
            with _naming_faults(case.origin, f"at {where}"):
                return cracked.intensities(path)

        return grow_turning(
            choose_law(case.materials[region], "el-haddad").law,
            np.array([mouth, tip]),
            inward,
            final_depth=float(straight.growth.depths[-1]),
            advances=case.crack._advances_or_default,
            variable=solved.block.variable,
            intensities_of=intensities_of,
            room_at=cracked.room,
        )


@contextmanager
def _naming_faults(origin: str, when: str) -> Iterator[None]:
    """Say how far the crack had come when its mesh or its solve failed."""
    fault = f'crack.path is "turning", but the crack cannot be {{}} {when}.'
    try:
        yield
    except meshes.MeshError as error:
        raise InputError(f"{origin}: {fault.format('meshed')} {error}") from None
    except fem.ModelError as error:
        raise InputError(f"{origin}: {fault.format('solved')} {error}") from None
    except fem.SolveError as error:  # the run adds the case's name to these
        mend = "To end the crack sooner, lower crack.final_depth."
        raise fem.SolveError(f"{fault.format('solved')} {error} {mend}") from None


def _by_depth(found: TurningGrowth, first_depth: float) -> CrackGrowth:
    """Give the growth against the depth of the tip, in place of the crack's length."""
    lengths = found.growth.depths

    def depth_at(length: float | None) -> float | None:
        if length == lengths[0]:
            return first_depth
        return length and float(np.interp(length, lengths, found.depths))

    return replace(
        found.growth,
        depths=found.depths,
        arrest_depth=depth_at(found.growth.arrest_depth),
        fracture_depth=depth_at(found.growth.fracture_depth),
    )


def _cautions(crack: Crack, found: TurningGrowth) -> Iterator[str]:
    if found.is_cut_short:
        yield (
            "The crack came near a surface or a bond, ran along one, or turned back. "
            f"It was followed only to a length of {found.growth.depths[-1]:.3g} mm, "
            f"at a depth of {found.depths[-1]:.3g} mm, and its life ends there."
        )
    straight = crack.straight_propagation_cycles
    own = crack.propagation_cycles
    if straight and (own is None or own > _FAR_LONGER * straight):
        outcome = "arrests" if own is None else f"lives {own / straight:,.0f} times as long"
        yield (
            f"A straight crack grows in {straight:.3g} cycles, but the turning crack {outcome}. "
            "That can rest on its first angle, and on the friction of its faces. Try other values "
            "of crack.initial_angle and crack.friction before you rely on it."
        )
