"""Branching, restarts, enumeration and optimisation."""
