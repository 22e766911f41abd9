"""Figures. Each function returns a matplotlib figure, and shows and saves nothing."""

from fretting.plots.studies import convergence, mesh_tractions
from fretting.plots.suites import validation

__all__ = ["convergence", "mesh_tractions", "validation"]
