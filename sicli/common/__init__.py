"""Small helpers that any package may use: the clock, errors, exact arithmetic and lists' columns."""
