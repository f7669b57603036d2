"""A throw-away portal with an invented market, filed through the real pipeline."""
