"""Finds the program, runs it, and reads what it says."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import tempfile
import warnings
from pathlib import Path
from typing import IO, Any, Callable, Iterator, Sequence

from ._errors import CheckFailed, Error, InputError, MachineError

# The points done, the points in all, and the pace in words.
Progress = Callable[[int, int, str], None]


def locate() -> str:
    """The program in the wheel, unless the variable SWEEP names another."""
    bundled = Path(__file__).parent / "program" / ("sweep.exe" if os.name == "nt" else "sweep")
    if "SWEEP" not in os.environ and not bundled.exists():
        raise MachineError("This copy of the package has no program. Install its wheel, or set SWEEP to a sweep program.")
    return os.environ.get("SWEEP", str(bundled))


def flags(**options: object) -> list[str]:
    """Options as the command line has them. None and False are left out, and a list repeats its flag."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif value is not None and value is not False:
            for item in value if isinstance(value, list) else [value]:
                words += [flag, str(item)]
    return words


@contextlib.contextmanager
def output(
    arguments: Sequence[str],
    *,
    answers: Sequence[int] = (0,),
    progress: Progress | None = None,
    reword: Callable[[str], str] = str,
) -> Iterator[IO[bytes]]:
    """Runs a command, and gives its standard output. An exit code that is not one of its answers raises an Error."""
    with tempfile.TemporaryFile() as answer:
        environment = {**os.environ, "SWEEP_PROGRESS": "lines"}
        with subprocess.Popen(
            [locate(), *arguments], stdin=subprocess.DEVNULL, stdout=answer, stderr=subprocess.PIPE, env=environment
        ) as process:
            try:
                assert process.stderr is not None
                messages = _listen(process.stderr, progress, reword)
            except BaseException:
                # The program keeps its finished parts, and the same call resumes.
                process.terminate()
                process.communicate()
                raise

        # Exit code 1 is an answer only if one was printed: a damaged run gives it too.
        answered = process.returncode == 0 or answer.seek(0, os.SEEK_END) > 0
        if process.returncode not in answers or not answered:
            kinds: dict[int, type[Error]] = {1: CheckFailed, 2: InputError}
            fallback = f"sweep {arguments[0]} ended with code {process.returncode}."
            raise kinds.get(process.returncode, MachineError)("\n".join(messages) or fallback)
        answer.seek(0)
        yield answer


def ask(
    arguments: Sequence[str],
    *,
    answers: Sequence[int] = (0,),
    progress: Progress | None = None,
    reword: Callable[[str], str] = str,
) -> dict[str, Any]:
    """A command's answer in JSON."""
    with output([*arguments, "--json"], answers=answers, progress=progress, reword=reword) as answer:
        result: dict[str, Any] = json.load(answer, object_hook=_with_infinities)
        return result


def _listen(log: IO[bytes], progress: Progress | None, reword: Callable[[str], str]) -> list[str]:
    messages = []
    for raw in log:
        line = raw.decode(errors="replace").rstrip()
        if line.startswith("progress "):
            _, done, total, pace = line.split(" ", 3)
            if progress is not None:
                progress(int(done), int(total), pace)
        elif line.startswith("warning: "):
            warnings.warn(reword(line.removeprefix("warning: ")), stacklevel=2)
        else:
            messages.append(reword(line))
    return messages


def _with_infinities(entries: dict[str, Any]) -> dict[str, Any]:
    return {key: float(value) if value in ("Infinity", "-Infinity") else value for key, value in entries.items()}
