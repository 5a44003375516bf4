"""`pyfzn explain`: which of a MiniZinc model's own constraints cannot all hold."""
