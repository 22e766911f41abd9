"""Frictional contact: the interface, its condensed equations, and their solution in time."""
