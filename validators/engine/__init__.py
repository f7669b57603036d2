"""Opens the uploads and runs the rules on them, in order. Start at `submission.validate`."""
