"""Python's manual says that it ignores SIGPIPE, so that a broken pipe raises an error."""

import subprocess
import sys

from tests.meshing import needs_gmsh

MESH_IN_A_THREAD_THEN_WRITE_TO_A_CLOSED_PIPE = """
import os
from concurrent.futures import ThreadPoolExecutor
from meshes.notches import CentralHole, notch_mesh

ThreadPoolExecutor().submit(notch_mesh, CentralHole(10.0, 1.0)).result()
reader, writer = os.pipe()
os.close(reader)
try:
    os.write(writer, b"to no one")
except BrokenPipeError:
    print("raised")
"""


@needs_gmsh
def test_a_broken_pipe_still_raises_after_a_notch_is_meshed():
    command = [sys.executable, "-c", MESH_IN_A_THREAD_THEN_WRITE_TO_A_CLOSED_PIPE]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "raised\n"
