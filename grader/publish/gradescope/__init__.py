"""The Gradescope bundle, and what runs in it."""
