"""Imports gmsh, which some platforms lack and most runs do not need."""

import ctypes
import signal
import sys
from typing import Any

from meshes.mesh import MesherError

MOST_SECONDS = 60.0  # that gmsh may take over one mesh


def too_slow() -> str:
    """Say that gmsh was stopped, as the first sentence of a message."""
    return f"gmsh was stopped after {MOST_SECONDS:g} s, which is the limit for one mesh."


def load_gmsh() -> Any:
    """Return the gmsh module, or raise an error that says how to install it."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise MesherError(
            f"gmsh cannot be loaded ({error}). Install it with `pip install gmsh`. On Debian "
            "or Ubuntu it also needs `apt install libglu1-mesa libxcursor1 libxinerama1 libxft2`."
        ) from None
    return gmsh


def start_gmsh(gmsh: Any) -> None:
    """Start gmsh in this process, so that a broken pipe still raises an error, as in all Python.

    gmsh restores the system's default, which ends the process without a word on its next write
    to a closed pipe or socket. `signal.signal` could undo that only in the main thread.
    """
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    if sys.platform != "win32" and signal.getsignal(signal.SIGPIPE) == signal.SIG_IGN:
        ctypes.pythonapi.PyOS_setsig(signal.SIGPIPE, ctypes.c_void_p(signal.SIG_IGN))
