"""Time and memory of `fretting assess` on long random 3D histories. Needs Linux."""

import random
import sys
import tempfile
from pathlib import Path

from peers.process import measure

LENGTHS = (1_000, 250_000, 500_000, 1_000_000)  # the first measures the start-up
MEGABYTES = 1000


def main() -> None:
    generator, found = random.Random(0), []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "history.csv")
        for rows in LENGTHS:
            with path.open("w") as file:
                file.write("time,sxx,syy,szz,sxy,sxz,syz\n")
                for row in range(rows):
                    file.write(
                        ",".join([str(row), *(f"{generator.gauss(0, 25):.6g}" for _ in range(6))])
                        + "\n"
                    )
            command = [
                sys.executable,
                "-m",
                "fretting",
                "assess",
                str(path),
                "--material",
                "CI40054",
            ]
            found.append(min(measure([*command, "--json"])[:2] for _ in range(3)))
    for rows, (seconds, megabytes) in list(zip(LENGTHS, found, strict=True))[1:]:
        per_row = 1e6 * (seconds - found[0][0]) / rows
        print(f"{rows:>9,} rows  {seconds:5.1f} s  {per_row:4.1f} us per row  {megabytes:4.0f} MB")
    sys.exit(0 if found[-1][1] < MEGABYTES else 1)


if __name__ == "__main__":
    main()
