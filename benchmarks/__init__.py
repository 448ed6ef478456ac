"""Speed, quality and memory. Run each from the checkout, alone: `python -m benchmarks.NAME --help`."""
