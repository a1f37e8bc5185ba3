"""`python -m jpeg run TRACK`: one module a track, each with `main(argv) -> int`."""
