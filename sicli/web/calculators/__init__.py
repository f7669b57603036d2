"""The calculators' `form` and `results`, generated from their schemas. Their pages are in `views`."""
