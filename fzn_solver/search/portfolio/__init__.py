"""Several workers on one problem."""
