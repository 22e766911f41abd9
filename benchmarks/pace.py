"""How far a change of pace moves a life, and how often added cycles lengthen one in blocks.

The histories are random, with three kinds of block: one cycle, one cycle at several levels, and
cycles of unrelated directions. The added cycles have any size and direction, and come anywhere.
"""

import numpy as np

import fatigue
import fretting

HISTORIES = 1000  # of each kind
KINDS = ("One cycle", "One cycle at several levels", "Cycles of unrelated directions")
STEEL = fatigue.ModifiedWohlerCurves(
    axial_strength=200,
    axial_slope=8,
    torsion_strength=130,
    torsion_slope=10,
    mean_stress_sensitivity=0.3,
    reference_cycles=1e6,
)


def cycle(random: np.random.Generator, size: float, components: int) -> np.ndarray:
    """Two sines, in phase or not, that begin at no stress."""
    angles = np.linspace(0, 2 * np.pi, random.choice([12, 24, 40]), endpoint=False)
    in_phase, out_of_phase = random.normal(size=(2, components))
    out_of_phase *= random.choice([0, 0, 0.2, 0.7])
    stress = np.outer(np.sin(angles), in_phase) + np.outer(np.cos(angles) - 1, out_of_phase)
    return size * stress / np.linalg.norm(in_phase)


def histories(random: np.random.Generator, kind: str) -> list[np.ndarray]:
    """A block, the same path at another pace, and the block with more cycles."""
    components = random.choice([4, 4, 6])
    size = random.uniform(100, 300)
    first = cycle(random, size, components)
    levels = [] if kind == KINDS[0] else random.uniform(0.3, 1, random.integers(1, 6))
    others = [first if kind == KINDS[1] else cycle(random, size, components) for _ in levels]
    block = np.vstack([first, *(level * each for level, each in zip(levels, others, strict=True))])
    block += random.normal(0, 40, components)

    steps = np.arange(len(block) + 1)
    pause = np.full(50, random.uniform(0, len(block)))
    instants = np.sort([*steps[:-1], *random.uniform(0, len(block), 30), *pause])
    closed = np.vstack([block, block[:1]])
    paced = np.column_stack([np.interp(instants, steps, each) for each in closed.T])

    at = random.choice([0, random.integers(len(block))])
    level = random.choice([0.001, 0.03, 0.2, 0.5, 0.9, 1.3])
    added = level * (first if random.random() < 1 / 3 else cycle(random, size, components))
    repeated = np.tile(block[at] + added, (random.choice([1, 3, 30]), 1))
    return [block, paced, np.vstack([block[:at], repeated, block[at:]])]


def blocks(curves: fatigue.ModifiedWohlerCurves, stress: np.ndarray) -> float:
    found = curves.assess(stress, variable=fatigue.VariableAmplitude())
    return float(found.cycles / found.cycles_per_block)


def main() -> None:
    iron = fretting.load_material("CI40054").mwcm.curves()
    print("| Block | Curves | Pace moves it over 1 % | Added cycles add over 2 % |")
    for seed, kind in enumerate(KINDS):
        for name, curves in (("A steel", STEEL), ("CI40054", iron)):
            random = np.random.default_rng(seed)
            lives = [
                [blocks(curves, each) for each in histories(random, kind)] for _ in range(HISTORIES)
            ]
            plain, paced, added = np.array(lives).T
            moves = np.abs(paced / plain - 1)
            gains = added / plain
            by_pace = f"{np.sum(moves > 0.01)}, at most {moves.max():.1%}"
            by_cycles = f"{np.sum(gains > 1.02)}, at most {gains.max():.1f} times"
            print(f"| {kind} | {name} | {by_pace} | {by_cycles} |")


if __name__ == "__main__":
    main()
