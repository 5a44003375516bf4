"""One description of the schedule in a model, recovered from however the model words it."""
