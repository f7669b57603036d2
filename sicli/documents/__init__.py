"""Stores contract copies and single-line diagrams (`receipt`), and lists those not filed (`missing`)."""
