"""Speed and memory, measured on whole processes. Run each module with `python -m benchmarks.NAME`."""
