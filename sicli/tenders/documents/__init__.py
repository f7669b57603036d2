"""What each calculator reads and writes, declared once.

A document is flat: single values, and lists of rows. So one declaration gives its JSON, its workbook, its
tables on screen and its OpenAPI schema.
"""
