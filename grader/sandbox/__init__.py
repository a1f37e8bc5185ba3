"""Confines untrusted code. It knows nothing of JPEG."""
