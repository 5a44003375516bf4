"""Registration with the MiniZinc driver."""
