"""Turns meters' exports into Table 4.

`structure` and `columns` find a file's parts, and `readings` brings any layout to one shape: meter, stamp,
channel and value. From that shape, `exports` makes each meter's exact energies, which `quarter_hours` sums.
"""
