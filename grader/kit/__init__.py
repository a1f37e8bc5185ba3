"""Given code: self-tests, packing and the experiments' tools. Students need not read or change it."""
