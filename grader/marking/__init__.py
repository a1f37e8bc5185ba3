"""Task results to a mark: deductions, lateness and decisions. Runs no student code."""
