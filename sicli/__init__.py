"""SICLI: free-user filings for the regulator of Peru's electricity market."""
