"""Entropy coding and adaptive quantization."""
