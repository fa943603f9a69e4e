"""Writes a dict as a file that the program reads, and puts its messages back in the dict's terms."""

from __future__ import annotations

import contextlib
import json
import math
import os
import re
import tempfile
from pathlib import Path
from typing import Any, Iterator, Mapping, Union

from ._errors import InputError

Source = Union[Mapping[str, Any], str, "os.PathLike[str]"]

# The keys under which text may name a file.
FILE_KEYS = {"model", "models", "table", "path", "file"}


class Document:
    """A study or a model as a file. JSON is YAML, and with a line for each key, a line number tells the key."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._lines: list[str] = []
        self._places: list[str] = []
        self._frames: dict[str, str] = {}

    def reword(self, message: str) -> str:
        """A message with each line of the file given as its key."""
        if not self._places:
            return message

        def key(found: re.Match[str]) -> str:
            return self._places[min(int(found[1] or 1), len(self._places)) - 1]

        for path, place in self._frames.items():
            message = message.replace(path, place)
        return re.sub(re.escape(self.path) + r"(?::(\d+)(?::\d+)?)?", key, message)

    def write(self, value: Mapping[str, Any], what: str) -> None:
        self._add("", value, what, "")
        Path(self.path).write_text("\n".join(self._lines).removesuffix(",") + "\n", encoding="utf-8")

    def _add(self, prefix: str, value: Any, place: str, key: str) -> None:
        if isinstance(value, Mapping):
            self._line(prefix + "{", place)
            for name, item in value.items():
                self._add(f"{text(str(name))}: ", item, f"{place}[{name!r}]", str(name))
            self._line("},", place)
        elif isinstance(value, (list, tuple)) and any(isinstance(item, Mapping) or key == "models" for item in value):
            self._line(prefix + "[", place)
            for index, item in enumerate(value):
                self._add("", item, f"{place}[{index}]", key)
            self._line("],", place)
        elif hasattr(value, "to_csv") and hasattr(value, "columns"):
            self._line(f"{prefix}{text(self._save(value, place))},", place)
        elif key in FILE_KEYS and isinstance(value, str) and _names_file(value, key):
            self._line(f"{prefix}{text(Path(value))},", place)
        else:
            self._line(f"{prefix}{text(value, place)},", place)

    def _line(self, line: str, place: str) -> None:
        self._lines.append(line)
        self._places.append(place)

    def _save(self, frame: Any, place: str) -> str:
        path = str(Path(self.path).with_name(f"table-{len(self._frames)}.csv"))
        flags = {name: int for name, kind in frame.dtypes.items() if kind == bool}
        frame.astype(flags).to_csv(path, index=any(name is not None for name in frame.index.names))
        self._frames[path] = place
        return path


@contextlib.contextmanager
def as_file(source: Source, what: str) -> Iterator[Document]:
    """A path as it is, or a dict as a file that lasts for the block."""
    if isinstance(source, (str, os.PathLike)):
        yield Document(os.fspath(source))
        return
    if not isinstance(source, Mapping):
        raise InputError(f"A {what} is a dict or a path, not {type(source).__name__}.")
    with tempfile.TemporaryDirectory(prefix="sweep-") as folder:
        document = Document(os.path.join(folder, _stem(source, what) + ".yaml"))
        document.write(source, what)
        yield document


def text(value: Any, place: str = "The value") -> str:
    """A value on one line of YAML. A number keeps every bit."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.path.abspath(value)
    if isinstance(value, float) and not math.isfinite(value):
        return ".nan" if math.isnan(value) else ".inf" if value > 0 else "-.inf"
    if value is None or isinstance(value, (str, int, float)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{text(str(key))}: {text(item, place)}" for key, item in value.items()) + "}"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(text(item, place) for item in value) + "]"
    raise InputError(f"{place}: A {type(value).__name__} cannot stand in a study. Use numbers, text, lists and dicts.")


# Such a path is made absolute, since the file is elsewhere. A model's name with no extension is the catalogue's.
def _names_file(value: str, key: str) -> bool:
    if key in ("model", "models"):
        return bool(Path(value).suffix)
    return key == "table" or os.path.exists(value)


# A study with no name takes its file's, which is then that of its model.
def _stem(source: Mapping[str, Any], what: str) -> str:
    model = source.get("model")
    name = model.get("name") if isinstance(model, Mapping) else model
    stem = Path(name).stem if isinstance(name, (str, os.PathLike)) else ""
    return stem if re.fullmatch(r"\w[\w-]*", stem) else what
