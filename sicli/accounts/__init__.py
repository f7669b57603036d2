"""Accounts, passwords, tokens and signing in."""
