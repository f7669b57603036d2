"""What is worked out from the data on file: charges, compliance, and each supply's record."""
