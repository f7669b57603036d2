"""Table 4 read by polars, with no checks: TABLE."""

import sys

import polars as pl

pl.read_csv(sys.argv[1], has_header=False, separator="|")
