"""Finds the faulty line: the one or two small edits after which wrong code passes every check."""
