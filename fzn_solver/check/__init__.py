"""What each constraint means. Imports nothing of the engine, so that it can judge the engine."""
