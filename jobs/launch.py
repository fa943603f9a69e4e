"""Runs a study from Python and reads its summary. Needs only the standard library, and `sweep` on PATH or in SWEEP.

    python launch.py configs/studies/coexistence.yaml results/b-0.02 b=0.02
"""
import json
import os
import subprocess
import sys


def run(study, out, /, **values):
    """Runs or resumes a study with some parameters fixed. Progress and errors go to standard error as they come."""
    command = [os.environ.get("SWEEP", "sweep"), "run", os.fspath(study), "--out", os.fspath(out), "--json"]
    for name, value in values.items():
        command += ["--set", f"{name}={value}"]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


if __name__ == "__main__":
    if len(sys.argv) < 3 or not all("=" in word for word in sys.argv[3:]):
        sys.exit("Usage: launch.py STUDY OUT [NAME=VALUE]...")
    try:
        summary = run(sys.argv[1], sys.argv[2], **dict(word.split("=", 1) for word in sys.argv[3:]))
    except subprocess.CalledProcessError as error:
        sys.exit(error.returncode)
    print(f"{summary['points']} points, {summary['failed_points']} failed")
    for column, counts in summary["counts"].items():
        for label, count in counts.items():
            print(f"{column} {label}: {count}")
    for name, claim in summary["claims"].items():
        print(f"claim {name}: {claim['violated']} of {claim['tested']} violated")
