"""Filtering in the frequency domain."""
