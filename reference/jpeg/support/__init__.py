"""Given code: self-tests, experiment, explorer and packing. Students need not read or change it."""
