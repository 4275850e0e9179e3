"""Speed on maps. Each module with a `run` is a mode, which prints ratios from one run on one core."""
