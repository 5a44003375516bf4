"""Local searches over an outline of the schedule. The engine completes and checks what they find."""
