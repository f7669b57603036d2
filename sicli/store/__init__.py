"""Keeps all state in the database, with SQLAlchemy models and queries in one module per subject.

Start at `database` for transactions, `submissions` for uploads and `versions` for the rows filed.
"""
