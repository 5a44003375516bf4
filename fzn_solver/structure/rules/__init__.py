"""One wording to a file. Each adds to the draft what it can show, and says what that replaces."""
