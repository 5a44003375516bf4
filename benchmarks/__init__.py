"""Measures pyfzn beside its peers. See docs/benchmarks.md."""
