"""Recomputes the charges of the invoices in force, and summarises and ranks them. Start at `in_force`."""
