"""Long-term supply tenders and their contracts (Res. 688-2008-OS/CD).

`award`, `calendar`, `indexation` and `billing` calculate, and know nothing of files. `documents` declares
what each one reads and writes, and `calculators` joins the two for the command line, the API and the portal.
"""
