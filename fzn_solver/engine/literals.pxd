# Compiled with Python's own semantics, since loading calls these millions of times.
