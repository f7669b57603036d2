"""Changes a portal's catalogs. Start at `catalog_imports`, which the other modules go through."""
