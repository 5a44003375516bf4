"""The rules that choose the next decision."""
