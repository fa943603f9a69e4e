"""Shows a run's progress: a bar in a notebook, a line in a terminal, and nothing in a log."""

from __future__ import annotations

import contextlib
import html
import sys
from typing import Any, Iterator

from ._program import Progress


@contextlib.contextmanager
def shown() -> Iterator[Progress | None]:
    display = _notebook_display()
    if display is not None:
        handle = display.display(display.HTML(""), display_id=True)

        def bar(done: int, total: int, pace: str) -> None:
            words = f"{done:,} of {total:,} points" + (f", {html.escape(pace)}" if done < total else "")
            handle.update(display.HTML(f'<progress value="{done}" max="{max(total, 1)}"></progress> {words}'))

        yield bar
    elif sys.stderr.isatty():
        try:
            yield lambda done, total, pace: _overwrite(f"{done / max(total, 1):.0%}, {pace}")
        finally:
            _overwrite("")
    else:
        yield None


def _overwrite(line: str) -> None:
    print(f"\r\033[K{line}", end="", file=sys.stderr, flush=True)


# A notebook has already imported IPython, and nothing else need pay for that.
def _notebook_display() -> Any:
    ipython = sys.modules.get("IPython")
    shell = ipython.get_ipython() if ipython else None
    return sys.modules.get("IPython.display") if hasattr(shell, "kernel") else None
