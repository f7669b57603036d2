"""Manages accounts, passwords and tokens, and signs users in. Start at `users`, then `credentials`."""
