"""Solves `sheffield-ca` in CalculiX, assesses its .frd file, and compares the life with our own.

Needs Linux and Debian's calculix-ccx, and takes a few minutes.
"""

import sys
import tempfile
from pathlib import Path

from peers.calculix import run_deck
from peers.calculix_deck import Settings, deck
from peers.reference import WHOLE_CYCLES, solved

import fretting
import meshes

SETTINGS = Settings("CPE4", normal_penalty=1e7, stick_stiffness=1e6)
WITHIN = 0.2


def main() -> None:
    ours, schedule = solved(), WHOLE_CYCLES
    mesh = meshes.rig_mesh(
        ours.case.geometry, ours.contact.half_width, elements_per_half_width=32, order=1
    )
    with tempfile.TemporaryDirectory() as folder:
        theirs = fretting.assess(
            run_deck(deck(ours, mesh, schedule, SETTINGS), Path(folder)).output,
            material=ours.case.specimen.material,
            start=(ours.life.site_x, 0),
            direction=(0, -1),
            from_time=schedule.pressing_steps + (schedule.cycles - 1) * schedule.steps_per_cycle,
        )
    difference = theirs.life.cycles / ours.life.cycles - 1
    print(
        f"fretting {ours.life.cycles:,.0f} cycles, CalculiX {theirs.life.cycles:,.0f}: "
        f"{difference:+.1%}"
    )
    sys.exit(0 if abs(difference) < WITHIN else 1)


if __name__ == "__main__":
    main()
