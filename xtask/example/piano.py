"""Sounds key presses on the Salamander Grand Piano, in a small room."""

from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy import signal

from performance import Stroke

Samples = NDArray[np.float64]

RATE = 44_100
LAYERS = (2, 5, 8, 11, 14)
# The piano is sampled at every third key.
SAMPLED_KEYS = {0: "C", 3: "D#", 6: "F#", 9: "A"}
LONGEST_NOTE_S = 4
DAMPING_S = 0.06
REVERBERATION_S = 1.1
TAIL_S = 1.5


@cache
def tone(packages: Path, pitch: int, layer: int) -> Samples:
    """One key at one of the recorded strengths, starting at its attack."""
    key = 3 * round(pitch / 3)
    name = f"{SAMPLED_KEYS[key % 12]}{key // 12 - 1}v{layer}.ogg"
    stereo, rate = soundfile.read(packages / f"piano-velocity{layer}" / "audio" / name)
    mono = stereo[: LONGEST_NOTE_S * rate].mean(axis=1)
    attack = int(np.argmax(np.abs(mono) > 0.02 * np.abs(mono).max()))
    ratio = Fraction(RATE / rate / 2 ** ((pitch - key) / 12)).limit_denominator(500)
    return np.asarray(signal.resample_poly(mono[attack:], ratio.numerator, ratio.denominator))


def in_a_room(dry: Samples) -> Samples:
    """Adds reverberation, as dark decaying noise, and a microphone's faint hiss."""
    chance = np.random.default_rng(114)
    time_s = np.arange(int(REVERBERATION_S * RATE)) / RATE
    response = chance.standard_normal(len(time_s)) * 10 ** (-3 * time_s / REVERBERATION_S)
    response = signal.lfilter(*signal.butter(1, 3500, fs=RATE), response) * (time_s > 0.012)
    wet = signal.fftconvolve(dry, response)[: len(dry)]
    mix = dry + 0.4 * wet * dry.std() / wet.std()
    return np.asarray(0.7 * mix / np.abs(mix).max() + 1e-4 * chance.standard_normal(len(mix)))


def render(packages: Path, strokes: list[Stroke]) -> Samples:
    """The recording, in mono."""
    end_s = max(stroke.time_s + stroke.length_s for stroke in strokes) + TAIL_S
    dry = np.zeros(int(end_s * RATE))
    for stroke in strokes:
        wanted = 16 * stroke.force
        layer = LAYERS[int(np.argmin(np.abs(np.array(LAYERS) - wanted)))]
        sound = tone(packages, stroke.pitch, layer)[: int((stroke.length_s + 8 * DAMPING_S) * RATE)]
        released_s = np.maximum(0, np.arange(len(sound)) / RATE - stroke.length_s)
        gain = 10 ** ((wanted - layer) / 20)
        start = round(stroke.time_s * RATE)
        dry[start : start + len(sound)] += gain * sound * np.exp(-released_s / DAMPING_S)
    return in_a_room(dry)
