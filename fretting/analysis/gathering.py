"""Gathers the figures, warnings and assumptions of a solved and assessed case."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

import fatigue
from fatigue.criteria.smith_watson_topper import SmithWatsonTopper
from fatigue.fields.indicators import Indicators, surface_indicators
from fem.contact.records import column_bounds
from fem.zones import behaviour
from fem.zones.sticking import share_of_friction, stick_zones
from fem.zones.zone import Zone, along_x
from fretting.analysis.assumptions import assumptions
from fretting.analysis.constants import properties_of
from fretting.analysis.findings import Findings
from fretting.analysis.warnings.contact import contact_cautions
from fretting.analysis.warnings.life import fatigue_cautions
from fretting.analysis.warnings.strength import strength_cautions
from fretting.progress import Progress
from fretting.results.run.contact import NO_CONTACT, Contact
from fretting.results.run.result import History, LazyDetails, ProbeHistory, RunData, Workings
from fretting.setups.choosing import setup_of
from fretting.setups.solved import Solved
from fretting.version import VERSION

if TYPE_CHECKING:
    from fretting.results.run.details import Details


def gather(findings: Findings) -> RunData:
    """Make the result of the unworn, uncracked contact."""
    solved = findings.solved
    zone = _zone_shown(findings)
    contacts = _contacts(solved, zone)
    warnings = list(contact_cautions(solved, contacts))
    for region in solved.case.materials:
        own = [site for site in findings.reported if site.point.region == region]
        away = [site for site in own if site.point.location == "away"]
        warnings += strength_cautions(solved, region, away)
    warnings += fatigue_cautions(findings)
    if any(map(solved.case.residual_stress, solved.case.materials)):
        from fretting.analysis.residual import residual_cautions  # a plain run is spared it

        warnings += residual_cautions(findings)
    criteria = {region: choice.criteria for region, choice in findings.choices.items()}
    site = findings.behind(findings.crack_site) if findings.crack_site else None
    focus = (site.view, site.finding.site.x) if site else None
    return RunData(
        case=solved.case,
        contact=contacts[zone.contact] if zone else NO_CONTACT,
        contacts=contacts,
        lives=findings.lives,
        fatigue_limit=findings.limit,
        worst_site=findings.worst_site,
        sites=findings.at_contacts,
        skipped=findings.skipped if solved.case.fatigue.criterion else findings.lacking,
        indicators=_indicators(solved, zone) if zone else Indicators(*np.zeros((4, 0))),
        theory=solved.distance_from_theory(),
        probes=_probes(solved),
        warnings=tuple(dict.fromkeys(warnings)),
        assumptions=tuple(assumptions(findings)),
        history=_history(solved, zone),
        version=VERSION,
        _workings=Workings(solved, zone, criteria, focus, site.finding.stages if site else None),
        _details=LazyDetails(partial(_details, findings, zone)),
    )


def with_later_life(result: RunData, findings: Findings, progress: Progress) -> RunData:
    """Add the wear and the crack. A case without them is spared the imports."""
    if result.case.wear:
        from fretting.analysis.wear import follow_wear

        wear, warnings = follow_wear(findings, progress)
        result = replace(result, wear=wear, warnings=(*result.warnings, *warnings))
    if result.case.crack and result.case.crack.initial_depth:
        from fretting.analysis.cracks import follow_crack

        crack, warnings = follow_crack(findings, progress)
        result = replace(result, crack=crack, warnings=(*result.warnings, *warnings))
    return result


def _details(findings: Findings, zone: Zone | None) -> "Details":
    from fretting.analysis.details import collect_details  # a run without figures is spared it

    return collect_details(findings, zone)


def _zone_shown(findings: Findings) -> Zone | None:
    """Choose the zone of the life, or else the one that is pressed hardest."""
    if findings.crack_site and (nearest := findings.behind(findings.crack_site).zone):
        return nearest

    def peak_pressure(zone: Zone) -> float:
        return float(f"{zone.pressed.max():.6g}")  # so that round-off breaks no tie

    assessed = [zone for zone in findings.solved.zones if zone.region in findings.choices]
    return max(assessed or findings.solved.zones, key=peak_pressure, default=None)


def _contacts(solved: Solved, shown: Zone | None) -> tuple[Contact, ...]:
    """Describe each contact from its first body, or from that of the zone that is shown."""
    zones: dict[int, Zone] = {}
    for zone in solved.zones:
        zones.setdefault(zone.contact, zone)
    if shown:
        zones[shown.contact] = shown
    return tuple(_contact(solved, zone) for zone in zones.values())


def _contact(solved: Solved, zone: Zone) -> Contact:
    width = solved.case.width
    slip_amplitude = behaviour.slip_amplitude(zone)
    energy = behaviour.dissipated_energy(zone) @ zone.history.length if slip_amplitude else 0.0
    others = [each for each in solved.zones if each.contact == zone.contact and each is not zone]
    has_edges = not (zone.is_ring and zone.pressed.all())
    edges = zone.placed(along_x(np.array(zone.edges))).tolist() if has_edges else []
    stuck = stick_zones(zone)
    stick_half_width = float(sum(each.half_width for each in stuck))
    # The rounding keeps round-off from choosing between two zones that mirror each other.
    widest = max(stuck, key=lambda each: round(each.half_width / zone.half_width, 6), default=None)
    centre = (zone.edges[0] + zone.edges[-1]) / 2
    borders = zone.placed(along_x(np.ravel(stuck))).tolist() if stuck else []
    return Contact(
        half_width=zone.half_width,
        peak_pressure=float(zone.pressed.max()),
        tangential_force_amplitude=float(np.ptp(zone.tangential_force)) / 2 * width,
        slip_amplitude=slip_amplitude,
        dissipated_energy=float(energy * width),
        friction=zone.friction,
        regime=behaviour.regime(zone),
        regions=(zone.region, others[0].region if others else "pad"),
        edges=tuple(map(tuple, edges)),
        stick_half_width=stick_half_width,
        c_over_a=stick_half_width / zone.half_width if stuck else 0.0,
        stick_offset=widest.centre - centre if widest else None,
        stick_edges=tuple(map(tuple, borders)),
        q_over_fp=share_of_friction(zone),
    )


def _indicators(solved: Solved, zone: Zone) -> Indicators:
    material = solved.case.materials[zone.region]
    swt = None
    if material.strain_life:
        properties, _ = properties_of(material)
        with suppress(fatigue.MissingConstantError):  # the table may hold only a coefficient
            swt = SmithWatsonTopper(properties, maximise=True)
    return surface_indicators(
        solved.view(zone),
        column_bounds(zone.history.shear),  # only its extremes count
        zone.history.slip_amplitude,
        behaviour.dissipated_energy(zone),
        round_off=1e-12 * zone.pressed.max() * zone.half_width,
        swt=swt,
        damage=material.d_fret.law() if material.d_fret else None,
    )


def _history(solved: Solved, zone: Zone | None) -> History:
    block = solved.block
    width = solved.case.width
    bulk_stress = setup_of(solved.case).bulk_stress(solved)
    return History(
        time=block.time,
        normal_force=zone.normal_force * width if zone else np.zeros(len(block.time)),
        tangential_force=zone.tangential_force * width if zone else np.zeros(len(block.time)),
        bulk_stress=bulk_stress,
        loads=block.loads if bulk_stress is None else {},
        settled=solved.solution.settled,
    )


def _probes(solved: Solved) -> tuple[ProbeHistory, ...]:
    """Read the probes, all those of one body at a time."""
    regions = {probe: solved.region_of(probe) for probe in solved.case.probe}
    histories = {}
    for region in set(regions.values()):
        probes = [probe for probe in regions if regions[probe] == region]
        points = np.array([(probe.x, probe.y) for probe in probes])
        stress = solved.solution.stress(points, region)
        displacement = solved.displacement(points, region)
        for row, probe in enumerate(probes):
            moves = None if displacement is None else displacement[row]
            histories[probe] = ProbeHistory(probe.x, probe.y, region, stress[row], moves)
    return tuple(histories[probe] for probe in solved.case.probe)
