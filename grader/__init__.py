"""Grades submissions of the JPEG assignment, and publishes its handout."""
