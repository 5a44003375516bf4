"""The methods that a plan can run. `base.py` has the interface that they share."""
