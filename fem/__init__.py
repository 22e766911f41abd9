"""Plane-strain elasticity with frictional contact over a load history, in mm, N and MPa."""

from fem.contact.history import InterfaceHistory
from fem.errors import ModelError, SolveError
from fem.model import (
    Body,
    Displacement,
    Elastic,
    Force,
    Interface,
    Model,
    Platen,
    Support,
    Traction,
)
from fem.solution import Solution
from fem.solver import Solver

__all__ = [
    "Body",
    "Displacement",
    "Elastic",
    "Force",
    "Interface",
    "InterfaceHistory",
    "Model",
    "ModelError",
    "Platen",
    "Solution",
    "SolveError",
    "Solver",
    "Support",
    "Traction",
]
