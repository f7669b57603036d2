"""Fills a temporary portal with an invented market, filed through the real pipeline.

Start at `scenario`, which plans the submissions from `contracts` and `faults`;
`seeding` files them.
"""
