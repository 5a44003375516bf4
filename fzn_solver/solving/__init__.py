"""Puts engines to work on an integer model: for one objective, for several, or under assumptions."""
