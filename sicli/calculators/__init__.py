"""What the tariff and tender calculators are made of. Start at `calculator`.

A calculator's input and result are `records`: marshmallow schemas whose `fields` carry Spanish labels. One
schema gives the JSON, the form, the `tables` on a page or in a workbook, and the OpenAPI description.
"""
