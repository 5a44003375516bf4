"""Heuristics for schedules: list scheduling, and the searches that improve on it."""
