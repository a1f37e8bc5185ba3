"""Generated submissions, for the demo and for the tests' corpus."""
