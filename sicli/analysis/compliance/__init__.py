"""Tells what each supplier had to file for each month, and whether it did so on time. Start at `grid`."""
