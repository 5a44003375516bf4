"""The linear relaxation. Floats only suggest multipliers; what the engine hears is exact."""
