"""The background process: it processes submissions, sends mail and tidies up."""
