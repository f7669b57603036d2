"""The constancia de conformidad: its signature and its PDF. No database is needed to check one."""
