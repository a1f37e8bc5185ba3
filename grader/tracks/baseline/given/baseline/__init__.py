"""Given code of the baseline track: the standard's tables, the order of blocks, and a file's headers."""
