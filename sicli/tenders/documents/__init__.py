"""The schemas of each tender calculator's input and result. Start at `base`.

A document is flat: single values, and lists of rows. So one schema gives its JSON, its workbook, its tables
on screen and its OpenAPI description.
"""
