"""Turns a model into the engine's variables, clauses, edges and propagators."""
