"""The model as a graph of decisions, definitions and checks, on which local search works."""
