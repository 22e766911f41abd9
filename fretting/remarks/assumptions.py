"""The modelling choices behind a result, in words."""

from collections.abc import Iterator, Mapping

import fem
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.cases.loads import Measured
from fretting.cases.material import Material
from fretting.cases.model_case import ModelCase
from fretting.cases.reading import AnyCase
from fretting.criteria.choosing import Choice
from fretting.criteria.findings import is_searched
from fretting.remarks.criteria import method_of, rule_assumptions
from fretting.zones.solved import Solved


def assumptions(
    case: AnyCase, block: Block, solved: Solved, choices: Mapping[str, Choice]
) -> Iterator[str]:
    """What someone must know to repeat or to judge the run."""
    yield from _of_rig(case, solved) if isinstance(case, Case) else _of_model(case, solved)
    for key, load in case.load_table.loads().items():
        low, high = block.loads[key].min(), block.loads[key].max()
        span = f"{high:.6g}" if low == high else f"{low:.6g} to {high:.6g}"
        source = f", from {load.source}" if isinstance(load, Measured) else ""
        yield f"{load_name(case, key)} {span} {load_unit(key)}{source}"
    yield _loads(case, block, solved)
    touching = {zone.region for zone in solved.zones}
    applied = {name: each for name, each in choices.items() if each.rules and name in touching}
    edges = "under the worst contact edge at the mean loads"
    if isinstance(case, Case):
        edges = "under the worst contact edge at the mean normal force"
    searched = any(is_searched(case, zone) for zone in solved.zones)
    where = "at the worst of the hot spots and edges" if searched else edges
    regions_by_line: dict[str, list[str]] = {}
    for region, choice in applied.items():
        method = f"{method_of(case.sampling(region))}, {where}"
        for line in (*rule_assumptions(choice.rules, case.fatigue), method):
            regions_by_line.setdefault(line, []).append(region)
    for line, regions in regions_by_line.items():
        yield f"In {', '.join(regions)}: " * (len(regions) < len(applied)) + line
    yield from _of_later_life(case)


def _of_later_life(case: AnyCase) -> Iterator[str]:
    if wear := case.wear:
        law = "by Archard's law" if wear.law == "archard" else "from the dissipated energy"
        first = "the specimen" if isinstance(case, Case) else "each interface's first surface"
        yield f"Wear {law}, {wear.coefficient:g} per MPa, with {100 * wear.share:g} % on {first}"
    else:
        yield "No wear"
    if case.crack:
        yield "One straight edge crack, shut in compression, that leaves the contact as it is"


def load_name(case: AnyCase, key: str) -> str:
    """A load in words, such as "Force y on blade_top"."""
    place, _, name = key.rpartition(".")
    if isinstance(case, Case):
        return name.replace("_", " ").capitalize()
    words = {"ux": "displacement x", "uy": "displacement y"}.get(name, name.replace("_", " "))
    link = "of the anchor of" if place.startswith("spring") else "on"
    return f"{words.capitalize()} {link} {dict(case.model.acting())[place].boundary}"


def load_unit(key: str) -> str:
    """That of a load's values."""
    name = key.rpartition(".")[2]
    return "N" if "force" in name else "mm" if name in ("ux", "uy", "pad_displacement") else "MPa"


def _of_rig(case: Case, solved: Solved) -> Iterator[str]:
    yield f"Plane strain, linear elastic; Coulomb friction {case.contact.friction:g}"
    yield f"Specimen: {_material(case.specimen.material)}"
    yield f"Pad: {_material(case.pad.material)}"
    if solved.plan and solved.solver:
        pad = "Bridge" if case.pad.foot_length else "Pad"
        yield f"{pad} {case.geometry.pad_position:g} mm from the clamp, {_holder(case)}"
        finer = f" and {solved.plan.element_size:.2g} mm at the edges" if solved.plan.flat else ""
        yield (
            f"{solved.plan.elements_per_half_width} "
            f"{'linear' if case.mesh.order == 1 else 'quadratic'} elements per half-width{finer}, "
            f"{solved.solver.unknowns:,} unknowns"
        )
    else:
        yield "Both bodies are half-planes, solved in closed form"


def _of_model(case: ModelCase, solved: Solved) -> Iterator[str]:
    assert solved.solver is not None  # a model has no closed form
    yield f"Plane strain, linear elastic, small slip; {case.width:g} mm wide"
    for region, material in case.materials.items():
        yield f"Body {region}: {_material(material)}"
    for each in case.model.interface:
        clearance = f", and a further clearance of {each.clearance:g} mm" if each.clearance else ""
        yield f"Coulomb friction {each.friction:g} between {' and '.join(each.surfaces)}{clearance}"
    cells = solved.solver.model.mesh.regions.values()
    orders = " and ".join(
        sorted({"linear" if each.shape[1] == 4 else "quadratic" for each in cells})
    )
    nodes = sum(len(history.length) for history in solved.solution.interfaces)
    yield (
        f"{sum(map(len, cells)):,} {orders} elements, {solved.solver.unknowns:,} unknowns, "
        f"{nodes:,} nodes that can touch"
    )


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
    return "floating" if case.pad.foot_length else "its holder still"


def _loads(case: AnyCase, block: Block, solved: Solved) -> str:
    if not block.cycles:
        return "Static loads" + ", the normal force first" * isinstance(case, Case)
    spectrum, solution = case.load_table.spectrum, solved.solution
    unit, what = "cycle", "Constant amplitude"
    if block.variable:
        unit, what = "block", f"A repeating block of {block.cycles:,} cycles"
    if minor := case.load_table.minor_cycles:
        what = f"A repeating block of one major cycle, with {minor:,} minor ones at its peak"
    if spectrum:
        what += " as listed" if spectrum.order == "listed" else f" shuffled (seed {spectrum.seed})"
    what += f", {solution.steps - 1:,} steps per {unit}"
    if not isinstance(solution, fem.Solution):
        return what
    return (
        f"{what}, {'settled in' if solution.settled else 'not settled by'} {unit} {solution.cycles}"
    )
