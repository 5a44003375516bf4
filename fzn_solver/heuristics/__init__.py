"""Heuristics that know nothing of the engine: plain data goes in, and a suggested solution comes out."""
