"""Restates the description of a schedule as an instance for the heuristics, and their solutions as literals."""
