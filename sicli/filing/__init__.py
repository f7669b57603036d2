"""Receives a submission, validates it, puts its data in force and certifies it.

Start at `receipt.receive`, which a request calls, and `processing.process`, which a worker calls.
"""
