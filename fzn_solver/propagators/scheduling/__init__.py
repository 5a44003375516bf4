"""The task view and the scheduling rules, each written for one direction of time."""
