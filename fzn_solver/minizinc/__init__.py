"""Dealings with the MiniZinc driver."""
