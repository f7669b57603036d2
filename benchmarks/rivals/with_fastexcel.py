"""Reads a workbook's first sheet into a polars frame, and checks nothing."""

import sys

import fastexcel

print(fastexcel.read_excel(sys.argv[1]).load_sheet(0, header_row=None).to_polars().height)
