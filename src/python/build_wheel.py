"""Writes the wheel of the Python package, with the self-contained program for this machine in it.

python src/python/build_wheel.py DIR needs the .NET SDK and only Python's standard library.
"""

from __future__ import annotations

import argparse
import base64
import csv
import hashlib
import io
import stat
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path
from typing import Iterator
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "src" / "python" / "sweep"

METADATA = """\
Metadata-Version: 2.1
Name: sweep
Version: {version}
Summary: Parameter sweeps of dynamical systems: equilibria, stability and the long run.
License: MIT
Requires-Python: >=3.9
Provides-Extra: tables
Requires-Dist: pandas; extra == "tables"
Requires-Dist: pyarrow; extra == "tables"
Description-Content-Type: text/markdown

"""
WHEEL = "Wheel-Version: 1.0\nGenerator: build_wheel.py\nRoot-Is-Purelib: false\nTag: {tag}\n"

# A name in the wheel, its bytes, and whether it may be run.
Member = tuple[str, bytes, bool]


def publish(folder: Path) -> None:
    project = str(ROOT / "src" / "Sweep.Cli")
    options = ["-c", "Release", "--self-contained", "--use-current-runtime", "-v", "quiet", "-o", str(folder)]
    try:
        subprocess.run(["dotnet", "publish", project, *options], check=True, stdout=sys.stderr)
    except FileNotFoundError:
        sys.exit("Building the wheel needs the .NET 10 SDK, and dotnet is not on the path.")
    except subprocess.CalledProcessError:
        sys.exit("The program could not be published.")


def members(program: Path, info: str, version: str, tag: str) -> Iterator[Member]:
    for file in sorted([*PACKAGE.glob("*.py"), PACKAGE / "py.typed"]):
        yield f"sweep/{file.name}", file.read_bytes(), False
    for file in sorted(file for file in program.rglob("*") if file.is_file() and file.suffix != ".pdb"):
        runs = bool(file.stat().st_mode & stat.S_IXUSR)
        yield f"sweep/program/{file.relative_to(program).as_posix()}", file.read_bytes(), runs
    yield f"{info}/LICENSE", (ROOT / "LICENSE").read_bytes(), False
    yield f"{info}/METADATA", METADATA.format(version=version).encode() + (ROOT / "docs" / "python.md").read_bytes(), False
    yield f"{info}/WHEEL", WHEEL.format(tag=tag).encode(), False
    yield f"{info}/entry_points.txt", b"[console_scripts]\nsweep = sweep.__main__:main\n", False


def write(wheel: Path, contents: Iterator[Member], info: str) -> None:
    record = io.StringIO()
    rows = csv.writer(record, lineterminator="\n")
    with zipfile.ZipFile(wheel, "w") as archive:

        def add(name: str, data: bytes, runs: bool) -> None:
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (stat.S_IFREG | (0o755 if runs else 0o644)) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)

        for name, data, runs in contents:
            add(name, data, runs)
            digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
            rows.writerow([name, f"sha256={digest}", len(data)])
        rows.writerow([f"{info}/RECORD", "", ""])
        add(f"{info}/RECORD", record.getvalue().encode(), False)


def main() -> None:
    parser = argparse.ArgumentParser(description="Write Sweep's wheel for this platform.")
    parser.add_argument("folder", metavar="DIR", type=Path, help="where to put it")
    folder = parser.parse_args().folder

    version = ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version", "")
    tag = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
    wheel, info = folder / f"sweep-{version}-{tag}.whl", f"sweep-{version}.dist-info"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as program:
        publish(Path(program))
        write(wheel, members(Path(program), info, version, tag), info)
    print(wheel)


if __name__ == "__main__":
    main()
