"""One explained propagator per file."""
