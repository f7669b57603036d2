"""Running the portal on one machine."""
