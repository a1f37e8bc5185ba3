"""What a track's text shows, one module a track.

`FIGURES` maps a name to a function that draws `![caption](name.png)`. `NUMBERS`, if there is one, maps a name
to a function that gives the rows of `![caption](name.numbers)`.
"""
