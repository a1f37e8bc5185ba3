"""The solved assignment, laid out as a submission. Students must not see this folder."""
