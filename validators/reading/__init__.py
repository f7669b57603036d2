"""Any accepted form of a file, turned into canonical values.

sources -> encodings -> lines -> shape -> cells -> columns. `tables` joins the stages.
"""
