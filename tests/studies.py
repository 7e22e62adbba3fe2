"""What the tests of studies share."""

import csv
import subprocess
import sys
import time

LONG = """
[[shapes]]
shape = "cargo"
resolution = 30
[vary]
breadth_scale = "0.9:1.1:0.02"
cp_change = "-0.02:0.02:0.002"
[compute]
drafts = "4:8:1"
heels = "0:90:10"
kg = 6.0
"""
LONG_COUNT = 11 * 21


def write_study(folder, text, name="study.toml"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def results(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def start(study, output, *flags, **options):
    command = [sys.executable, "-m", "hydro", "study", study, "-o", output, "--no-plots", *flags]
    return subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.01)


def wait_for_some_results(output):
    log = output / "state" / "study.sqlite-wal"
    wait_until(lambda: log.exists() and log.stat().st_size > 150_000)
