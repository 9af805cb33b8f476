"""Checks that the stand-alone remembers its score, and silently follows it through JACK.

Usage: standalone_jack.py COMMAND, with a display.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import jack
import numpy as np
import soundfile

from common import RECORDING, SCORE

PLAYED_S = 12
BAR_CC = bytes([0xBF, 53])


@contextmanager
def running(*command: str) -> Iterator[None]:
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    try:
        yield
    finally:
        process.terminate()
        process.wait()


def wait_for(what: str, is_there: Callable[[], object]) -> None:
    for _ in range(600):
        if is_there():
            return
        time.sleep(0.1)
    sys.exit(f"stand-alone: gave up waiting for {what}")


class Player:
    """Plays a sound into Volti, and keeps what comes back."""

    def __init__(self, sound: Any) -> None:
        self.sound, self.played, self.peak = sound, 0, 0.0
        self.bars: list[int] = []
        self.is_playing = False
        self.client = jack.Client("player", no_start_server=True)
        self.microphone = self.client.outports.register("microphone")
        self.speaker = self.client.inports.register("speaker")
        self.midi = self.client.midi_inports.register("midi")
        self.client.set_process_callback(self.process)
        self.client.activate()

    def ports(self, **kind: bool) -> Any:
        return self.client.get_ports("[Vv]olti", **kind)

    def start(self) -> None:
        self.client.connect(self.microphone, self.ports(is_audio=True, is_input=True)[0])
        self.client.connect(self.ports(is_midi=True, is_output=True)[0], self.midi)
        for port in self.ports(is_audio=True, is_output=True):
            self.client.connect(port, self.speaker)
        self.is_playing = True

    def process(self, frames: int) -> None:
        block = self.sound[self.played : self.played + frames * self.is_playing]
        self.microphone.get_array()[:] = np.pad(block, (0, frames - len(block)))
        self.played += len(block)
        self.peak = max(self.peak, float(np.abs(self.speaker.get_array()).max()))
        messages = (bytes(data) for _, data in self.midi.incoming_midi_events())
        self.bars += [message[2] for message in messages if message.startswith(BAR_CC)]


def main(command: str) -> None:
    sound, rate = soundfile.read(RECORDING, dtype="float32")
    listen = (command, "listen")
    with tempfile.TemporaryDirectory() as scratch:
        server = f"volti-{os.getpid()}"
        os.environ.update(XDG_CONFIG_HOME=scratch, HOME=scratch, JACK_DEFAULT_SERVER=server)
        with running(*listen, str(SCORE), "--", "--backend", "dummy"):
            wait_for("the settings file", Path(scratch, "volti", "standalone.json").exists)
        with running("jackd", "-r", "-n", server, "-d", "dummy", "-r", str(rate), "-p", "1024"):
            subprocess.run(["jack_wait", "--wait", "--timeout", "30"], check=True)
            with running(*listen, "--", "--backend", "jack"):
                player = Player(sound[: PLAYED_S * rate])
                wait_for("its ports", lambda: player.ports(is_midi=True, is_output=True))
                time.sleep(2)
                player.start()
                wait_for("bar 7", lambda: 7 in player.bars)
                player.client.close()
    bars = [bar for bar in player.bars if bar > 1]
    if bars[:6] != [2, 3, 4, 5, 6, 7] or player.peak > 0:
        sys.exit(f"stand-alone: bars {bars}, and a peak of {player.peak} at the speakers")
    print(f"stand-alone: followed bars {bars} in silence")


if __name__ == "__main__":
    main(*sys.argv[1:])
