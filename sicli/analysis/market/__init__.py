"""Computes the free market's statistics: energy, billing, prices, shares, load and changes of supplier.

Start at `data.MarketData`, which gives the sales that `figures` adds up. `report` lays the results out.
"""
