# Compiled as it stands, because it runs for each constraint of each solution.
