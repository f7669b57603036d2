"""A submission's life: receive, validate, accept, certify, review."""
