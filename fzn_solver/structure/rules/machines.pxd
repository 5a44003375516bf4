# Compiled as it stands, because it runs once per constraint.
