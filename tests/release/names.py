"""The public names, and the members and parameters of each.

Every object is reached as a program would reach it: from a name in a package's `__all__`, or from
something that a public function returned. Its route, such as "rig result.life", is all that is
written down, so the modules and the classes behind it are free to move and to be renamed.
"""

import dataclasses
import importlib
import inspect
import re
from collections.abc import Mapping
from functools import cache

import numpy as np
import pydantic

import fatigue
import fem
import meshes
from tests.release.jobs import returned_by
from tests.release.signatures import broken_calls, parameters_of

PACKAGES = ["meshes", "fem", "fatigue", "fretting", "fretting.plots"]
OUR_PACKAGES = {"meshes", "fem", "fatigue", "fretting"}

# A notebook calls this one to show a result as tables.
PUBLIC_DESPITE_UNDERSCORE = {"_repr_html_"}

# Only commands make these, so the parameters of their constructors are not pinned.
ONLY_RETURNED = {"Assessed", "Calibration", "Convergence", "Result", "Sweep", "Validation"}
ONLY_RETURNED |= {"Fit", "Lab", "Solution", "SolvedCase", "WorstSite"}

RESULTS_OF_JOBS = {
    "rig result": "stored/rig",
    "half-plane result": "stored/half-plane",
    "model result": "stored/model",
    "worn result": "stored/wear-and-crack",
    "block result": "stored/variable-amplitude",
    "measured result": "small/measured-history",
    "profile result": "small/profile-pad",
    "converge result": "studies/converge",
    "sweep result": "studies/sweep",
    "calibrate result": "studies/calibrate",
    "assess result": "studies/assess",
    "total-life result": "defaults/total-life",
    "yielding result": "defaults/yielding",
    "turning result": "defaults/turning-crack",
    "uncertain result": "defaults/uncertain",
    "fit result": "studies/fit",
}


@cache
def library_objects():
    """One of each thing that the libraries make, by a name for it."""
    return _fem_objects() | _fatigue_objects()


def _fem_objects():
    x = np.linspace(0, 10, 6)
    mesh = meshes.combine(meshes.grid("base", x, [-4, 0]), meshes.grid("block", x, [0, 2]))
    steel = fem.Elastic(200000, 0.3)
    model = fem.Model(
        mesh,
        bodies=[fem.Body("base", steel), fem.Body("block", steel)],
        supports=[fem.Support("base_bottom", "x"), fem.Support("base_bottom", "y")],
        loads={"press": fem.Force("block_top", y=-1), "push": fem.Force("block_right", x=-1)},
        interfaces=[fem.Interface(("base_top", "block_bottom"), friction=0.5)],
    )
    solver = fem.Solver(model)
    loads = {"push": [0, 200, 0, -200, 0]}
    cycle = solver.repeat(loads, start=solver.follow({"press": 500}))
    hertz = fem.Hertz(radius=100, normal_force=500, flat=steel, cylinder=steel)
    return {
        "solver": solver,
        "solution": cycle,
        "worn": next(solver.wear(loads, start=cycle, coefficient=1e-8, cycles=100)),
        "hertz": hertz,
        "mindlin": fem.CattaneoMindlin(hertz, 0.5, tangential_force=[160, -160]),
        "punch": fem.RoundedPunch(
            radius=50, flat_length=2, normal_force=500, flat=steel, punch=steel
        ),
    }


def _fatigue_objects():
    properties = fatigue.Properties(
        youngs_modulus=74000,
        poissons_ratio=0.33,
        yield_strength=420,
        tensile_strength=500,
        axial_limit=124,
        strain_life=fatigue.StrainLife(714, -0.09),
        proportional_damage_coefficient=1e-18,
        proportional_damage_exponent=3,
        nonproportional_damage_coefficient=1e-15,
    )
    stress = np.array([[200.0, 0, 0, 50], [-200, 0, 0, -50]])
    planes = []

    class Watching(fatigue.PlaneCriterion):
        """A criterion of a user's own, which keeps the planes that it is shown."""

        name = "watching"

        def parameter(self, plane):
            planes.append(plane)
            return plane.shear_amplitude

        def curve(self, cycles):
            return 1000 * cycles**-0.1

    objects = {"assessment": Watching(properties).assess(stress), "plane": planes[0]}
    for name in LIBRARY_CRITERIA:
        objects[f"{name} criterion"] = fatigue.CRITERIA[name](properties)
    return objects


LIBRARY_CRITERIA = [
    "findley",
    "mcdiarmid",
    "brown-miller",
    "fatemi-socie",
    "swt",
    "liu-1",
    "liu-2",
    "crossland",
    "damage-proportional",
    "damage-nonproportional",
]


def reach(route):
    """Follow a route such as "rig result.lives[0]" or "fatigue.CRITERIA[swt]"."""
    start, *steps = re.findall(r"\[[^]]*\]|[^.[]+", route)
    found = _start_of_route(start)
    for step in steps:
        if not step.startswith("["):
            found = getattr(found, step)
        elif isinstance(found, Mapping):
            found = found[step[1:-1]]
        else:
            found = found[int(step[1:-1])]
    return found


def _start_of_route(name):
    if name in OUR_PACKAGES:
        return importlib.import_module(name)
    if name in RESULTS_OF_JOBS:
        return returned_by(RESULTS_OF_JOBS[name])
    return library_objects()[name]


def describe_all():
    """The names of each package, and a description of everything that they lead to, by route."""
    exported = {package: sorted(reach(package).__all__) for package in PACKAGES}
    routes = [f"{package}.{name}" for package, names in exported.items() for name in names]
    routes += [f"fatigue.CRITERIA[{name}]" for name in fatigue.CRITERIA]
    described = {route: _describe(route) for route in routes}

    seen = set()
    for start in [*library_objects(), *RESULTS_OF_JOBS]:
        described[start] = _describe(start)
        _explore(start, seen, described)
    return {"exported": exported, "routes": described}


def _explore(route, seen, described):
    """Describe one object of each class that can be reached from here."""
    found = reach(route)
    if isinstance(found, Mapping):
        plain_keys = [key for key in found if isinstance(key, str) and "]" not in key]
        inner_routes = [f"{route}[{key}]" for key in plain_keys]
    elif _is_ours(type(found)):
        # The solution of each kind of run is described, in case they come to differ in class.
        is_solution = route.endswith("result.solution")
        if type(found) in seen and not is_solution and not _holds_tables(found, route):
            return
        if type(found) not in seen or is_solution:
            described[route] = _describe(route)
        seen.add(type(found))
        documented = [name for name in _members(found) if not _is_helper(type(found), name)]
        inner_routes = [f"{route}.{name}" for name in documented]
    elif isinstance(found, tuple | list):
        inner_routes = [f"{route}[{index}]" for index in range(min(len(found), 3))]
    else:
        return
    for inner_route in inner_routes:
        _explore(inner_route, seen, described)


def _holds_tables(found, route):
    """Whether it may hold a table or a result that another of its class had as None."""
    return "." not in route or isinstance(found, pydantic.BaseModel)


def _describe(route):
    found = reach(route)
    description = {}
    if inspect.isclass(found) and issubclass(found, Exception):
        return {"caught_as": _public_bases(found)}
    if inspect.isclass(found):
        if bases := _public_bases(found):
            description["bases"] = bases
        if inspect.isabstract(found):
            description["abstract"] = sorted(found.__abstractmethods__)
        if found.__name__ not in ONLY_RETURNED and not issubclass(found, pydantic.BaseModel):
            description["parameters"] = parameters_of(found)
    elif callable(found):
        return {"parameters": parameters_of(found)}

    kind = found if inspect.isclass(found) else type(found)
    for name in _members(found):
        group = description.setdefault("undocumented" if _is_helper(kind, name) else "members", {})
        group[name] = _parameters_of_member(found, name)
    return description


def _is_helper(kind, name):
    """Whether a member of a case's or a material's table is anything but one of its keys."""
    return issubclass(kind, pydantic.BaseModel) and name not in kind.model_fields


def _public_bases(kind):
    """The routes of the classes that it derives from, if they are public or built in."""
    public = {
        id(reach(f"{package}.{name}")): f"{package}.{name}"
        for package in reversed(PACKAGES)
        for name in reach(package).__all__
    }
    bases = [public[id(base)] for base in kind.__mro__[1:] if id(base) in public]
    built_in = [base.__name__ for base in kind.__mro__[:-1] if base.__module__ == "builtins"]
    return bases + built_in


def _is_ours(kind):
    return kind.__module__.partition(".")[0] in OUR_PACKAGES


def _members(found):
    """The public members that our own classes give it, and not those of pydantic or `object`."""
    kind = found if inspect.isclass(found) else type(found)
    names = set(_fields(kind))
    for base in filter(_is_ours, kind.__mro__):
        names |= set(vars(base))
    if not inspect.isclass(found):
        names |= set(getattr(found, "__dict__", ()))
    if issubclass(kind, pydantic.BaseModel):
        names -= set(dir(pydantic.BaseModel))
    return sorted(name for name in names if name[0] != "_" or name in PUBLIC_DESPITE_UNDERSCORE)


def _fields(kind):
    if issubclass(kind, pydantic.BaseModel):
        return list(kind.model_fields)
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind)]
    return []


def _parameters_of_member(owner, name):
    """Those of a method, without `self`. Any other member has None."""
    member = getattr(owner, name, None)
    if not (inspect.isfunction(member) or inspect.ismethod(member)):
        return None
    parameters = parameters_of(member)
    return parameters[1:] if parameters[:1] == ["self"] else parameters


def broken_members(route, members):
    """A line for each released member that is gone, or can no longer be used as it was."""
    found = reach(route)
    faults = []
    for name, released in members.items():
        is_field = inspect.isclass(found) and name in _fields(found)
        if not (is_field or hasattr(found, name)):
            faults.append(f"{route}.{name} is gone.")
            continue
        present = _parameters_of_member(found, name)
        if (released is None) != (present is None):
            faults.append(f"{route}.{name} has changed between a method and an attribute.")
        elif released is not None:
            faults += [f"{route}.{name} {fault}" for fault in broken_calls(released, present)]
    return faults
