"""Families of random joints. Each gives a mesh and the lists of a `[model]` table.

Every joint has an equilibrium at each instant: a force that only friction resists stays below the
limit, and none tips a body over. Sizes are in mm, and the width is 1 mm.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

import meshes
from fem.arrays import FloatArray
from random_cases.blocks import Bend, block, line, line_about_zero
from random_cases.draws import Draws

MODULUS = 100_000  # about which those of the bodies are scattered


@dataclass
class Joint:
    """A joint that is being put together. Its first body is the one that is assessed.

    Attributes:
        stress: The size of the contact pressure.
        order: That of the elements, or None if each body draws its own.
    """

    random: Draws
    stress: float
    order: int | None
    bodies: list[meshes.Mesh] = field(default_factory=list)
    lists: dict[str, list[dict[str, Any]]] = field(default_factory=dict)

    @property
    def strain(self) -> float:
        return self.stress / MODULUS

    def body(self, name: str, x: FloatArray, y: FloatArray, bend: Bend | None = None) -> None:
        order = self.order or self.random.one_of([1, 2])
        self.bodies.append(block(self.random, name, x, y, order, bend))

    def add(self, kind: str, boundary: str, **keys: Any) -> None:
        """Add a support, a spring or a load."""
        self.lists.setdefault(kind, []).append({"boundary": boundary, **keys})

    def contact(self, first: str, second: str, clearance: float = 0) -> float:
        """Let two surfaces touch, and give their friction."""
        friction = 0 if self.random.chance(0.1) else self.random.uniform(0, 1.5)
        surfaces = self.random.one_of([[first, second], [second, first]])
        interface = {"surfaces": surfaces, "friction": friction, "clearance": clearance}
        self.lists.setdefault("interface", []).append(interface)
        return friction

    def press(self, boundary: str, force: float) -> float:
        """Push down with a mean force that may swing, and give its least value."""
        swing = self.random.one_of([0, self.random.uniform(0, 0.9)]) * force
        self.add("load", boundary, force_y=self.random.wave(-force, swing))
        return force - swing

    def shake(self, boundary: str, most_force: float = 0) -> None:
        """Drive along x by a displacement, through a spring, or by a force if any can be held."""
        random = self.random
        stage = random.one_of([1, 2])
        stroke = random.wave_within(random.by_ratio(0.3, 30) * self.strain)
        driver = random.one_of(["support", "spring", *["load", "load"] * (most_force > 0)])
        if driver == "support":
            self.add(driver, boundary, ux=stroke, stage=stage)
        elif driver == "spring":
            stiffness = random.by_ratio(0.01, 10) * MODULUS
            self.add(driver, boundary, stiffness_x=stiffness, ux=stroke, stage=stage)
        else:
            force = random.wave_within(random.uniform(0.05, 0.98) * most_force)
            self.add(driver, boundary, force_x=force, stage=stage)

    def bar(self, x: FloatArray) -> None:
        """Add a bar whose top is at y = 0. It is clamped below, or on rollers and pulled."""
        random = self.random
        self.body("bar", x, line(random, 0, -random.uniform(4, 8), 5, growth=6))
        if random.chance(0.3):
            self.add("support", "bar_bottom", ux=0, uy=0)
            return
        self.add("support", "bar_bottom", uy=0)
        self.add("support", "bar_left", ux=0)
        pull = random.wave_within(random.uniform(0.1, 1) * self.stress)
        self.add("load", "bar_right", traction_x=pull, stage=random.one_of([0, 1, 2]))


def punch(joint: Joint) -> None:
    """A guided punch on a bar. It is flat, round, flat with round edges, a wedge, or wavy."""
    random = joint.random
    rise = random.uniform(4, 20) * joint.strain
    waves = random.uniform(2, 5)
    profile = random.one_of(
        [
            lambda x: 0 * x,
            lambda x: x**2 / 2,
            lambda x: np.maximum(np.abs(x) - 1, 0) ** 2,
            lambda x: np.abs(x) / 2,
            lambda x: (1 - np.cos(waves * x)) / 4,
        ]
    )
    joint.bar(line_about_zero(random, 8, 12, growth=8))
    across = line_about_zero(random, 2, 7, growth=1.5)
    upward = line(random, 0, 3, 4, growth=4)
    joint.body("punch", across, upward, lambda x, y: (x, y + rise * profile(x) * (1 - y / 3)))
    friction = joint.contact("punch_bottom", "bar_top")
    if random.chance(0.3):  # by a displacement, which may lift the punch clear
        depth = 4 * joint.strain
        joint.add("support", "punch_top", uy=random.wave(-depth, random.uniform(0, 1.5) * depth))
        joint.shake("punch_top")
    else:
        joint.add("support", "punch_top", tied="y")
        joint.shake("punch_top", friction * joint.press("punch_top", 3 * joint.stress))


def stack(joint: Joint) -> None:
    """Two to four blocks on a bar. Only friction holds those in between, unless there is none."""
    random = joint.random
    joint.bar(line_about_zero(random, 7, 7, growth=2))
    names = [f"block{number}" for number in range(random.randint(2, 5))]
    frictions = []
    level = 0.0
    for below, name in zip(["bar", *names], names, strict=False):
        left, right = random.one_of([(3, 3), random.uniform(2.5, 5, 2)])
        height = random.uniform(0.6, 1.2)
        joint.body(name, line(random, -left, right, 8), line(random, level, level + height, 2))
        frictions.append(joint.contact(f"{name}_bottom", f"{below}_top"))
        level += height
    for name, under, over in zip(names, frictions, frictions[1:], strict=False):
        if not (under and over):
            joint.add("spring", f"{name}_left", stiffness_x=random.by_ratio(1e-3, 1) * MODULUS)
    top = f"{names[-1]}_top"
    joint.add("support", top, tied="y")
    least = joint.press(top, 6 * joint.stress)
    # The line of thrust must stay within the narrowest block that there can be.
    joint.shake(top, min(*frictions, 2 / level) * least)


def roller(joint: Joint) -> None:
    """A hollow roller between a bar and a plate. With friction, only its contacts hold it."""
    random = joint.random
    radius = random.uniform(3, 8)
    joint.bar(line_about_zero(random, 6, 8, growth=40))
    from_pole = line_about_zero(random, np.pi / 2, 9, growth=12)
    around = np.append(from_pole[:-1], from_pole + np.pi)
    depths = line(random, 0, random.uniform(0.5, 0.8) * radius, 3, growth=4)

    def ring(angle: FloatArray, depth: FloatArray) -> tuple[FloatArray, FloatArray]:
        return (radius - depth) * np.sin(angle), radius - (radius - depth) * np.cos(angle)

    joint.body("roller", around, depths, ring)
    upward = line(random, 2 * radius, 2 * radius + 3, 4, growth=8)
    joint.body("plate", line_about_zero(random, 3, 6, growth=20), upward)
    frictions = [joint.contact("roller_bottom", face) for face in ("bar_top", "plate_bottom")]
    if not all(frictions):
        joint.add("spring", "roller_top", stiffness_x=random.by_ratio(1e-3, 1) * MODULUS)
    joint.add("support", "plate_top", tied="y")
    joint.press("plate_top", 2 * joint.stress)
    joint.shake("plate_top")


def pin(joint: Joint) -> None:
    """A pin in a round or oval eye: loose, neat or pressed in. Its load may turn, or reverse."""
    random = joint.random
    radius = random.uniform(3, 8)
    wall = random.uniform(0.8, 1.5) * radius
    oval = random.one_of([0, random.uniform(0, 1)])

    def eye(angle: FloatArray, out: FloatArray) -> tuple[FloatArray, FloatArray]:
        return (radius + out * (1 + oval)) * np.sin(angle), (radius + out) * np.cos(angle)

    def ring(angle: FloatArray, out: FloatArray) -> tuple[FloatArray, FloatArray]:
        return (radius + out) * np.sin(angle), (radius + out) * np.cos(angle)

    start = random.uniform(0, 1)
    joint.body("eye", line(random, 0, 2 * np.pi, 28), line(random, 0, wall, 3, growth=3), eye)
    inward = line(random, 0, -0.6 * radius, 3, growth=2)
    joint.body("pin", line(random, start, start + 2 * np.pi, 28), inward, ring)
    fit = random.one_of([0, random.by_ratio(0.1, 5), -random.by_ratio(0.1, 3)])
    friction = joint.contact("eye_bottom", "pin_top", fit * joint.strain * radius)
    joint.add("support", "eye_top", ux=0, uy=0)

    force = joint.stress * radius
    pull = random.wave(force, random.uniform(0.2, 2) * force)
    joint.add("load", "pin_bottom", force_y=pull)
    if not friction or random.chance(0.5):  # or else only friction keeps the pin from spinning
        joint.add("support", "pin_bottom", tied="y")
    joint.shake("pin_bottom", force)


def dovetail(joint: Joint) -> None:
    """A blade root that hangs on two flanks, or half of one. Only the flanks hold it."""
    random = joint.random
    slope = np.tan(np.radians(random.uniform(20, 60)))  # of a flank, from the direction of pull
    height = random.uniform(3, 5)
    neck = random.uniform(2, 4)
    sides = random.one_of([{"right": 1}, {"right": 1, "left": -1}])
    is_half = len(sides) == 1

    def half_width(y: FloatArray) -> FloatArray:
        return neck + slope * (height - y)

    across = line(random, 0, 1, 4) if is_half else line(random, -1, 1, 7)
    joint.body("root", across, line(random, 0, height, 10), lambda x, y: (x * half_width(y), y))
    for side, sign in sides.items():
        post = f"{side}_post"
        low, high = height * random.uniform([-0.2, 0.8], [0.2, 1.2])
        outward = line(random, 0, 5 * sign, 4, growth=4)
        upward = line(random, low, high, 10)
        joint.body(post, outward, upward, lambda x, y, sign=sign: (x + sign * half_width(y), y))
        face = "left" if side == "right" else "right"
        joint.contact(f"root_{side}", f"{post}_{face}")
        joint.add("support", f"{post}_{side}", ux=0, uy=0)

    force = joint.stress * neck
    swing = random.uniform(0.2, 0.98) * force
    joint.add("load", "root_top", force_y=random.wave(force, swing))
    if is_half:
        joint.add("support", "root_left", ux=0)
    else:  # so small a force that even smooth flanks hold its moment
        joint.shake("root_top", 0.05 * (force - swing))


def leaves(joint: Joint) -> None:
    """Two or three leaves of a spring, clamped at one end. They part and meet as they bend."""
    random = joint.random
    names = [f"leaf{number}" for number in range(random.randint(2, 4))]
    level = 0.0
    for name in names:
        length = random.uniform(12, 20)
        height = random.uniform(2, 4)
        joint.body(name, line(random, 0, length, 12), line(random, level, level + height, 3))
        joint.add("support", f"{name}_left", ux=0, uy=0)
        level += height
    for below, above in pairwise(names):
        clearance = random.one_of([0, 0, random.uniform(-1, 1) * joint.strain])
        joint.contact(f"{below}_top", f"{above}_bottom", clearance)
    pressure = joint.stress / 30
    swelling = random.wave(pressure, random.uniform(0, 1) * pressure)
    joint.add("load", f"{names[-1]}_top", pressure=swelling)
    tip = f"{random.one_of(names)}_right"
    if random.chance(0.5):
        joint.add("load", tip, force_y=random.wave_within(8 * pressure))
    else:
        joint.add("load", tip, traction_x=random.wave_within(joint.stress))


FAMILIES = (punch, stack, roller, pin, dovetail, leaves)
