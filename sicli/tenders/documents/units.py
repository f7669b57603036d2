"""The ranges of a document's figures: wide for any real tender, and narrow enough to catch a wrong unit."""

from functools import partial

from sicli.calculators.fields import Number, Text

Name = partial(Text, longest=80)
Megawatts = partial(Number, most=100_000)
MegawattHours = partial(Number, most=5_000_000, zero=True)
Price = partial(Number, most=10_000)
Proportion = partial(Number, most=1)
Index = partial(Number, most=1_000_000, places=9, optional=True)
