"""The checks as pytest tests: `pytest --pyargs grader.checks`."""
