"""What the checks in other programs share: the example, its preset and its alignment."""

import csv
import subprocess
import sys
from pathlib import Path

ASSETS = Path(__file__).resolve().parent.parent / "assets"
SCORE = ASSETS / "example.musicxml"
RECORDING = ASSETS / "example.ogg"
TOLERANCE_S = 0.01


def write_preset(command: str, preset: Path, takes: Path) -> None:
    """Writes a preset that holds the example's score, and sends alignments to `takes`."""
    subprocess.run([command, "preset", SCORE, "-o", preset, "--export-dir", takes], check=True)


def onsets(table: str) -> list[tuple[float, str]]:
    rows = csv.DictReader(table.splitlines())
    return [(float(row["time_s"]), row["quarter"]) for row in rows]


def check_alignment(host: str, command: str, takes: Path) -> None:
    """Exits unless `takes` holds one alignment, and it is what `volti align` prints."""
    files = sorted(takes.glob("*.csv"))
    if len(files) != 1:
        sys.exit(f"{host}: the render wrote {len(files)} alignments")
    written = onsets(files[0].read_text())
    printed = onsets(subprocess.check_output([command, "align", SCORE, RECORDING], text=True))
    if [quarter for _, quarter in written] != [quarter for _, quarter in printed]:
        sys.exit(f"{host}: the render and the command name different onsets")
    worst_s = max(abs(a[0] - b[0]) for a, b in zip(written, printed, strict=True))
    if worst_s > TOLERANCE_S:
        sys.exit(f"{host}: an onset differs by {1000 * worst_s:.0f} ms")
    print(f"{host}: {len(written)} onsets agree to {1000 * worst_s:.0f} ms")
