"""Holds the rows that the rules read, and collects their findings. Start at `rule_context.RuleContext`."""
