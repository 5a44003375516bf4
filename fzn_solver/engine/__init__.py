"""The lazy-clause-generation core: bounds, trail, clauses, differences and conflict analysis."""
