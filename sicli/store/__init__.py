"""The database: models and queries, one module per subject. It holds all state."""
