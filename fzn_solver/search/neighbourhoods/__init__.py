"""The neighbourhoods of LNS: ways to choose what to free, and to keep the rest."""
