"""Finds a supply, reads everything filed about it and draws its load. Start at `dossier`."""
