"""The modelling choices behind a result, in words."""

from collections.abc import Iterator

import fem
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.cases.loads import Measured
from fretting.cases.material import Material
from fretting.criteria.choosing import Choice
from fretting.remarks.criteria import method_of, rule_assumptions
from fretting.rig.solved import SolvedRig

_UNITS = {"bulk_stress": "MPa", "pad_displacement": "mm"}


def assumptions(case: Case, block: Block, rig: SolvedRig, choice: Choice) -> Iterator[str]:
    """What someone must know to repeat or to judge the run."""
    yield f"Plane strain, linear elastic, no wear; Coulomb friction {case.contact.friction:g}"
    yield f"Specimen: {_material(case.specimen.material)}"
    yield f"Pad: {_material(case.pad.material)}"
    if rig.meshed:
        yield f"Pad {case.geometry.pad_position:g} mm from the clamp, {_holder(case)}"
        yield (
            f"{rig.meshed.plan.elements_per_half_width} "
            f"{'linear' if case.mesh.order == 1 else 'quadratic'} elements per half-width, "
            f"{rig.meshed.solver.unknowns:,} unknowns"
        )
    else:
        yield "Both bodies are half-planes, solved in closed form"
    for key, load in case.loading.loads().items():
        low, high = block.loads[key].min(), block.loads[key].max()
        span = f"{high:.6g}" if low == high else f"{low:.6g} to {high:.6g}"
        source = f", from {load.source}" if isinstance(load, Measured) else ""
        yield f"{key.replace('_', ' ').capitalize()} {span} {_UNITS.get(key, 'N')}{source}"
    yield _loads(case, block, rig)
    yield from rule_assumptions(choice.rules, case.fatigue)
    if choice.rules:
        edges = "under the worse of the two contact edges at the mean normal force"
        searched = "at the worst of the hot spots and contact edges"
        yield f"{method_of(case.sampling)}, {edges if case.fatigue.site == 'edges' else searched}"


def _material(material: Material) -> str:
    constants = f"E = {material.youngs_modulus:,.0f} MPa, v = {material.poissons_ratio:g}"
    named = f"{material.name}, {constants}" if material.name else constants
    return f"{named} ({material.source})" if material.source else named


def _holder(case: Case) -> str:
    loading = case.loading
    if loading.tangential_force is not None:
        return "its holder driven by a force"
    if loading.pad_displacement is not None:
        return "its holder driven by a displacement"
    if loading.holder_stiffness is not None:
        return f"its holder on a spring of {loading.holder_stiffness:g} N/mm"
    return "its holder still"


def _loads(case: Case, block: Block, rig: SolvedRig) -> str:
    if not block.cycles:
        return "Static loads, the normal force first"
    spectrum, solution = case.loading.spectrum, rig.solution
    unit, what = "cycle", "Constant amplitude"
    if block.variable:
        unit, what = "block", f"A repeating block of {block.cycles:,} cycles"
    if spectrum:
        what += " as listed" if spectrum.order == "listed" else f" shuffled (seed {spectrum.seed})"
    what += f", {solution.steps - 1:,} steps per {unit}"
    if not isinstance(solution, fem.Solution):
        return what
    return (
        f"{what}, {'settled in' if solution.settled else 'not settled by'} {unit} {solution.cycles}"
    )
