"""The resolutions' formulas, on exact numbers and with a trace."""
