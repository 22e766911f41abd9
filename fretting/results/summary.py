"""A result as a summary for a person."""

import math

from fretting.cases.case import FatigueSettings
from fretting.results.blocks import Block, Notes, facts
from fretting.results.endurance import Endurance
from fretting.results.life import Life
from fretting.results.result import Result
from fretting.results.theory import TheoryDistance

_Rows = list[tuple[str, str]]


def summary_blocks(result: Result) -> list[Block]:
    """The life first, then the contact, the probes and the assumptions."""
    contact, limit = result.contact, result.fatigue_limit
    sections = [
        facts("Fatigue limit", _limit_rows(limit))
        if limit
        else facts("Life", _life_rows(result.life, result.case.fatigue)),
        facts(
            "Contact",
            [
                ("regime", contact.regime),
                ("half-width", f"{contact.half_width:.4g} mm"),
                ("peak pressure", f"{rounded(contact.peak_pressure, 4)} MPa"),
                ("tangential force", f"{contact.tangential_force_amplitude:,.1f} N amplitude"),
                ("slip", f"{contact.slip_amplitude:.3g} mm amplitude, at most"),
            ],
        ),
    ]
    if result.theory.half_width_error is not None:
        heading = "Distance from half-plane theory, due to the mesh and the bodies' size"
        sections.append(facts(heading, _theory_rows(result.theory)))
    for probe in result.probes:
        ranges = zip(probe.stress.min(axis=0), probe.stress.max(axis=0), strict=True)
        texts = [f"{low:z.1f} to {high:z.1f} MPa" for low, high in ranges]
        heading = f"Probe at ({probe.x:g}, {probe.y:g}) in the {probe.region}"
        sections.append(facts(heading, list(zip(["sxx", "syy", "szz", "sxy"], texts, strict=True))))
    return [*sections, Notes("Assumptions", result.assumptions)]


def _life_rows(life: Life | None, settings: FatigueSettings) -> _Rows:
    if life is None:
        return [("not estimated", "the specimen's material has no data for the criterion")]
    if math.isinf(life.cycles):
        return [("unbounded", "the shear stress varies too little to do damage")]
    cycles = f"{rounded(life.cycles, 3)} cycles"
    if life.cycles_per_block > 1:
        cycles += f" ({rounded(life.blocks, 3)} blocks of {life.cycles_per_block:,})"
    rows = [("estimate", cycles)]
    if settings.survival and life.cycles_at_survival is not None:
        text = f"{rounded(life.cycles_at_survival, 3)} cycles"
        text += f", at {100 * settings.confidence:g} % confidence"
        rows.append(
            (f"{100 * settings.survival:g} % survival", f"{text}, from the coupons' scatter alone")
        )
    return rows + _point_rows(life)


def _limit_rows(limit: Endurance) -> _Rows:
    verdict = "endures" if limit.endures else "fails"
    return [("verdict", verdict), ("SU index", f"{limit.su_index:+.3f}"), *_point_rows(limit)]


def _theory_rows(theory: TheoryDistance) -> _Rows:
    shear = f"not compared. {theory.note}"
    if theory.shear_error is not None:
        shear = f"{theory.shear_error:.2%} (L2, at the worst step)"
    return [
        ("half-width", f"{theory.half_width_error:+.2%}"),
        ("peak pressure", f"{theory.peak_pressure_error:+.2%}"),
        ("pressure", f"{theory.pressure_error:.2%} (L2)"),
        ("shear", shear),
    ]


def _point_rows(life: Life | Endurance) -> _Rows:
    end = "loaded" if life.site_x > 0 else "clamped"
    way = "under" if life.plane_angle < 0 else "away from"
    plane = f"{life.plane_angle:z.1f} deg from the inward normal, running {way} the contact"
    if life.plane_tilt > 0.05:
        plane += f", tilted {life.plane_tilt:.0f} deg out of plane"
    held = f", held at {life.rho_used:.2f}" if life.rho != life.rho_used else ""
    return [
        ("site", f"x = {life.site_x:+.4g} mm, the contact edge nearer the {end} end"),
        ("critical depth", f"{life.depth:.3g} mm"),
        ("critical plane", plane),
        ("shear amplitude", f"{life.shear_amplitude:.1f} MPa"),
        ("rho", f"{life.rho:.2f}{held}"),
    ]


def rounded(value: float, digits: int) -> str:
    """To so many digits, with thousands marked and no exponent unless it is huge."""
    text = f"{value:.{digits}g}"
    return f"{float(text):,.0f}" if 10 ** (digits - 1) <= value < 1e9 else text
