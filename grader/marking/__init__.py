"""Task results to a mark: course file, deductions, deadlines, overrides, copying. Runs no student code."""
