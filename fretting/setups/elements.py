"""What every contact that is solved by finite elements has in common."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

import fem
import meshes
from fem.arrays import FloatArray, IntArray
from fretting.cases.block import Block
from fretting.cases.common import BaseCase
from fretting.errors import InputError
from fretting.progress import Progress
from fretting.setups.fields import Outline, outline_in, yielded_regions
from fretting.setups.solved import Solved
from fretting.setups.wearing import WearHistory, wear_on_one_mesh

# Repeating stops after this many cycles, or sooner for a long block, and the run then warns.
_MOST_CYCLES = 300
_FEWEST_CYCLES = 4
_MOST_STEPS_IN_ALL = 100_000
_MOST_REPORTS = 10_000  # of progress in one pass

# A step in which a body yields is solved about ten times over, and its state is kept.
MOST_STEPS_YIELDING = 2000  # in a block
_MOST_CYCLES_YIELDING = 40
_MOST_STEPS_IN_ALL_YIELDING = 4000
_VALUES_OF_A_POINT = 12
_MOST_VALUES_YIELDING = 800_000_000  # that would be kept if every element yielded in every step


def settle(
    case: BaseCase,
    factors: Mapping[str, FloatArray],
    solver: fem.Solver,
    start: fem.Solution,
    progress: Progress,
) -> fem.Solution:
    """Repeat a block of load factors until the tractions stop changing."""
    steps = max(map(len, factors.values()), default=1)
    if steps == 1:
        return start

    most_cycles = at_a_time = _cycles_within(_MOST_STEPS_IN_ALL, steps, _MOST_CYCLES)
    doing = "Following the loads"
    if start.yielding:
        _check_memory(case, solver, steps)
        at_a_time = _cycles_within(_MOST_STEPS_IN_ALL_YIELDING, steps, _MOST_CYCLES_YIELDING)
        doing += " with plasticity"
    done = 0

    def report(cycle: int, step: int) -> None:
        if step % (steps // _MOST_REPORTS + 1) == 0:
            progress(f"{doing}: pass {done + cycle}, step {step + 1} of {steps}")

    # Bodies that still yield get one turn. Those that have stopped go on as elastic ones do.
    solution = start
    while True:
        solution = solver.repeat(
            factors,
            start=solution,
            settle_tolerance=case.solver.tolerance,
            most_cycles=min(at_a_time, most_cycles - done),
            progress=report,
        )
        done += solution.cycles
        if solution.settled or done >= most_cycles or _still_yields(solution):
            return replace(solution, cycles=done, settled=bool(solution.settled))


def _cycles_within(steps_in_all: int, steps: int, most: int) -> int:
    return int(np.clip(steps_in_all // steps, _FEWEST_CYCLES, most))


def _still_yields(solution: fem.Solution) -> bool:
    yielding = solution.yielding
    return yielding is not None and yielding.behaviour in ("cyclic plasticity", "ratcheting")


def _most_steps_yielding(solver: fem.Solver) -> int:
    """There are about as many Gauss points as unknowns. Each keeps its strains and its memory."""
    widths = [
        body.plasticity._flow_rule(body.material.shear_modulus).width
        for body in solver.model.bodies
        if body.plasticity
    ]
    values_of_a_step = solver.unknowns * (_VALUES_OF_A_POINT + max(widths))
    return min(MOST_STEPS_YIELDING, _MOST_VALUES_YIELDING // values_of_a_step)


def _check_memory(case: BaseCase, solver: fem.Solver, steps: int) -> None:
    """Refuse a block whose plastic states would not fit in memory on this mesh."""
    if steps > (most := _most_steps_yielding(solver)):
        raise InputError(
            f"{case.origin}: the loads have {steps:,} steps, and the limit with plasticity on "
            f"{solver.unknowns:,} unknowns is {most:,}. Shorten them, lower "
            "solver.steps_per_cycle, coarsen the mesh, or give a curve of fewer points."
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class SolvedByElements(Solved):
    """A solution with the solver that found it, which can take it further."""

    solution: fem.Solution
    solver: fem.Solver

    @abstractmethod
    def load_factors(self, block: Block) -> dict[str, FloatArray]:
        """Turn a block's loads into the factors of the model's."""

    @abstractmethod
    def stages(self) -> list[dict[str, float]]:
        """List the load factors that come on, one stage after another, before the block."""

    def solve_like(self, model: fem.Model) -> fem.Solution:
        """Take a changed model through the same loads, for a few passes of the block at most."""
        solver = fem.Solver(model, warn=False)
        solution = solver.follow({})
        for stage in self.stages():
            solution = solver.follow(stage, start=solution)
        return solver.repeat(
            self.load_factors(self.block),
            start=solution,
            settle_tolerance=10 * self.case.solver.tolerance,
            most_cycles=_FEWEST_CYCLES,
        )

    def outline(self, region: str) -> Outline:
        return outline_in(self.solution.model, self.part_with(region))

    def displacement(self, points: FloatArray, region: str) -> FloatArray:
        return self.solution.displacement(points, region)

    @property
    def most_rounds(self) -> int:
        """A closed loop of plastic strain soon settles again. One that is still open would not."""
        yielding = self.solution.yielding
        if not (yielding and _still_yields(self.solution)):
            return super().most_rounds
        return 1 if self.solution.settled and yielding.behaviour != "ratcheting" else 0

    @property
    def most_steps(self) -> int:
        return _most_steps_yielding(self.solver) if self.solution.yielding else super().most_steps

    def at_its_end(self) -> Self:
        last_step = self.solver.follow({}, start=self.solution)
        return self._with_solution(replace(last_step, cycles=self.solution.cycles), self.block)

    def through(self, block: Block, progress: Progress) -> Self:
        solution = settle(self.case, self.load_factors(block), self.solver, self.solution, progress)
        cycles_in_all = self.solution.cycles + solution.cycles
        return self._with_solution(replace(solution, cycles=cycles_in_all), block)

    def worn(self, progress: Progress) -> WearHistory:
        states, cut_short = wear_on_one_mesh(
            self.case, self.block, self.solver, self.solution, progress
        )
        return WearHistory(self.zones, states, cut_short)

    def settling(self, unit: str) -> str:
        outcome = "settled in" if self.solution.settled else "not settled by"
        return f", {outcome} {unit} {self.solution.cycles}"

    def settling_cautions(self) -> Iterator[str]:
        if self.solution.settled:
            return
        if yielded_regions(self.solution):
            yield (
                f"The plastic state had not settled after {self.solution.cycles} passes of the "
                f"loads: the last changed the stress by {100 * self.solution.drift:.2g} %. It is "
                "the one reported, so the state and the life may be those of a passing stage."
            )
        else:
            yield (
                f"The tractions had not settled after {self.solution.cycles} passes of the loads: "
                f"the last changed them by {100 * self.solution.drift:.2g} %. It is the one "
                "reported."
            )

    def drawn_mesh(self, x: FloatArray, y: FloatArray) -> meshes.Mesh:
        return self.solution.model.mesh

    def nodal_stress(self, mesh: meshes.Mesh, nodes: IntArray, steps: IntArray) -> FloatArray:
        return self.solution.nodal_stress(nodes, steps=steps)

    def nodal_displacement(self, steps: IntArray) -> FloatArray:
        return self.solution.nodal_displacement(steps=steps)

    def _with_solution(self, solution: fem.Solution, block: Block) -> Self:
        """Keep the same contacts, with their edges, over other steps."""
        zones = tuple(replace(zone, solution=solution) for zone in self.zones)
        return replace(self, block=block, solution=solution, zones=zones)
