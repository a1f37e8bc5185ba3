"""Renders marks: terminal, JSON, CSV and HTML."""
