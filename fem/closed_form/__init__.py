"""Closed-form contact of a cylinder on a half-plane."""
