"""The course file and the decisions as typed values, and the tracks that they name."""
