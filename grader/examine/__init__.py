"""One submission's code to task results."""
