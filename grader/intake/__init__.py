"""Files to submissions: archives, LMS names, the roster and the report."""
