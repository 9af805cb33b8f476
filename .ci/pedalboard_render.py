"""Checks that a render of the VST3 in pedalboard writes what `volti align` prints.

Usage: pedalboard_render.py COMMAND BUNDLE
"""

import csv
import gc
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pedalboard
import pedalboard.io

ASSETS = Path(__file__).resolve().parent.parent / "assets"
SCORE = ASSETS / "example.musicxml"
RECORDING = ASSETS / "example.ogg"
TOLERANCE_S = 0.01
MOST_PARAMETERS = 100
# Its type stubs do not describe its constructors.
host: Any = pedalboard


def onsets(table: str) -> list[tuple[float, str]]:
    rows = csv.DictReader(table.splitlines())
    return [(float(row["time_s"]), row["quarter"]) for row in rows]


def render(bundle: str, preset: Path) -> None:
    with host.io.AudioFile(str(RECORDING)) as file:
        sound, rate = np.repeat(file.read(file.frames), 2, axis=0), file.samplerate
    plugin = host.load_plugin(bundle)
    if len(plugin.parameters) > MOST_PARAMETERS:
        sys.exit("pedalboard: it probes the stand-ins for MIDI controllers, which takes a minute")
    plugin.load_preset(str(preset))
    if not np.array_equal(plugin(sound, rate), sound):
        sys.exit("pedalboard: the audio was changed")


def main(command: str, bundle: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        preset, takes = Path(scratch, "example.vstpreset"), Path(scratch, "takes")
        subprocess.run([command, "preset", SCORE, "-o", preset, "--export-dir", takes], check=True)
        render(bundle, preset)
        # pedalboard ends a render only by removing the plugin.
        gc.collect()
        files = sorted(takes.glob("*.csv"))
        if len(files) != 1:
            sys.exit(f"pedalboard: the render wrote {len(files)} alignments")
        written = onsets(files[0].read_text())
    printed = onsets(subprocess.check_output([command, "align", SCORE, RECORDING], text=True))
    if [quarter for _, quarter in written] != [quarter for _, quarter in printed]:
        sys.exit("pedalboard: the render and the command name different onsets")
    worst_s = max(abs(a[0] - b[0]) for a, b in zip(written, printed, strict=True))
    if worst_s > TOLERANCE_S:
        sys.exit(f"pedalboard: an onset differs by {1000 * worst_s:.0f} ms")
    print(f"pedalboard: {len(written)} onsets agree to {1000 * worst_s:.0f} ms")


if __name__ == "__main__":
    main(*sys.argv[1:])
