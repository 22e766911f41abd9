"""Wear over many cycles, and the fatigue damage that builds up meanwhile."""
