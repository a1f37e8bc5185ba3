"""Intake turns an LMS's download and a roster into one submission for each student.

Start at finding.py, which decides whose each hand-in is. reading.py then reads one submission's files.
"""
