"""Drawings of a failing example.

`making` decides what to draw, with the help of `arrays`, `sequences` and `moves`. The result is plain data
(`model`), which is stored with a task's result. `page` renders it for our own pages and for notebooks, and
`raster` for Gradescope.
"""
