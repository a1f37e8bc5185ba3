"""When an answer counts as right.

A comparison is a top-level function `(got, expected, arguments) -> bool` in this package. `got` is untrusted
plain data of any form; a comparison that raises ValueError, TypeError or the like on it has said "no".
Comparisons ship in the handout, so they hold no solution.
"""
