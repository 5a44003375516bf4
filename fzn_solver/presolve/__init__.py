"""Finds, in a plain model, structure that its author did not state."""
