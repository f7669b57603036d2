"""The page layout that the certificate, the annex and the market's report share. Start at `document`."""
