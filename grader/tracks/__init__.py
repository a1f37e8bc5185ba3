"""The built-in assignments, one folder each.

`track.py` declares the tasks from `checks/`. `en.md` and `ko.md` are the assignment's text, and `figures.py`
draws for them. `given/` ships in the handout, laid over the kit in jpeg/support.
"""
