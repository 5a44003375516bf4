"""What the constraints say in linear terms, for the relaxation."""
