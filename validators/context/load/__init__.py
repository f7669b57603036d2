"""Holds Table 4 in memory while its rules run. Start at `grid.Grid`."""
