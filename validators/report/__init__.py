"""Defines a validation's report, a rule and the operator's policy. Start at `report.Report`."""

from validators.report.report import MAX_EXAMPLES, Example, FileSummary, Finding, NotRun, Report, Severity

__all__ = ["MAX_EXAMPLES", "Example", "FileSummary", "Finding", "NotRun", "Report", "Severity"]
