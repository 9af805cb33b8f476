"""Checks that a render of the VST3 in pedalboard writes what `volti align` prints.

Usage: pedalboard_render.py COMMAND BUNDLE
"""

import gc
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pedalboard
import pedalboard.io

from common import RECORDING, check_alignment, write_preset

MOST_PARAMETERS = 100
# Its type stubs do not describe its constructors.
host: Any = pedalboard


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
        write_preset(command, preset, takes)
        render(bundle, preset)
        # pedalboard ends a render only by removing the plugin.
        gc.collect()
        check_alignment("pedalboard", command, takes)


if __name__ == "__main__":
    main(*sys.argv[1:])
