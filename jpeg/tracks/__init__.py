"""Further assignments, one file each."""
