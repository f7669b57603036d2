"""What the tariff and tender calculators share."""
