"""Run in a student's folder, on a screen: uses the explorer's window and prints what it showed, as JSON."""

import json
import multiprocessing
import sys
import time
import tkinter
from pathlib import Path


def main():
    sys.path.insert(0, str(Path.cwd()))
    from jpeg.support.catalogue import Catalogue
    from jpeg.support.explorer.window import Window
    from jpeg.support.pictures import read_picture

    root = tkinter.Tk()
    window = Window(root, read_picture("picture.png"), 8, 1, Catalogue())
    seen = {}

    def wait_until(is_ready):
        deadline = time.monotonic() + 60
        while not is_ready():
            assert time.monotonic() < deadline
            root.update()
            time.sleep(0.01)

    def look(name):
        earlier = window.result
        wait_until(lambda: window.result is not earlier)
        root.update()
        window.panels[0].canvas.event_generate("<Button-1>", x=235, y=5)
        seen[name] = {
            "title": window.panels[1].title["text"],
            "problem": window.problem.get("1.0", "end") if window.problem.winfo_manager() else "",
            **{stage: line.get() for stage, line in window.tabs.lines.items()},
            **{
                stage: view.values.tolist()
                for stage, view in window.tabs.grids.items()
                if view.values is not None
            },
        }

    def use(source):
        Path("jpeg/scanning.py").write_text(source, encoding="utf-8")
        window.reload()

    try:
        look("first")
        solved = Path("jpeg/scanning.py").read_text(encoding="utf-8")
        use("open('looping', 'w').close()\nwhile True: pass")
        wait_until(Path("looping").exists)
        use(Path("half_done.txt").read_text(encoding="utf-8"))
        look("stub")
        window.block_size.set(4)
        window.scale_step.set(window.scale_step.get() + 1)
        use(solved)
        look("changed")
    finally:
        root.after(0, root.destroy)
        window.run()
    print(json.dumps({**seen, "left": len(multiprocessing.active_children())}))


if __name__ == "__main__":
    main()
