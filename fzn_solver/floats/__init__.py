"""Floats that are functions of integers, restated as integers by exact scaling."""
