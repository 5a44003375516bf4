"""Local search on the graph of any model (Van Hentenryck and Michel, Constraint-based local search, 2005)."""
