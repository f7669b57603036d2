"""Derives results from the data in force: charges, compliance, the market and each supply's record.

`overview` gathers them for the home pages. `cache` keeps the slow ones, and `refreshing` builds those ahead.
"""
