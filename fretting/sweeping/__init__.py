"""Runs many variants of one case: `fretting sweep`."""
