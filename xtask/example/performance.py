"""Plays the minuet with rubato, dynamics, wrong notes and one restart."""

import math
import random
from dataclasses import dataclass

from minuet import BARS, PLAYING_ORDER, QUARTERS_PER_BAR, Chord, page_of

LEAD_IN_S = 1.5
PAUSE_S = 2.5
BPM = 146.0
PHRASE_QUARTERS = 8 * QUARTERS_PER_BAR
END_QUARTER = len(PLAYING_ORDER) * QUARTERS_PER_BAR
# Stretches of PLAYING_ORDER: up to bar 22, on the second page, and again from bar 17, on the first.
PASSAGES = [range(38), range(32, len(PLAYING_ORDER))]
# The right hand's slips in the first passage: semitones off, by quarter.
WRONG_NOTES = {17.0: 1, 40.5: -2, 55.5: 2, 80.0: -1, 112.0: -1, 113.0: -1}
ORNAMENT_NOTE_S = 0.07


@dataclass(frozen=True)
class Stroke:
    """One key press. `force` runs from 0 to 1."""

    time_s: float
    length_s: float
    pitch: int
    force: float


@dataclass(frozen=True)
class Onset:
    """When a place in the score is played: the mean time of the notes written there."""

    time_s: float
    quarter: float
    bar: int
    page: int
    passage: int


def arch(quarter: float) -> float:
    """Rises from 0 to 1 and falls again over each phrase."""
    return math.sin(math.pi * (quarter % PHRASE_QUARTERS) / PHRASE_QUARTERS)


def eighth_s(quarter: float) -> float:
    """How long the eighth at `quarter` lasts: phrases press on and relax, and the end slows."""
    closing = max(0.0, 1 - (END_QUARTER - quarter) / 9)
    return 30 / BPM * (1.12 - 0.16 * arch(quarter)) * (1 + 0.5 * closing**2)


def strike(chord: Chord, time_s: float, length_s: float, force: float, slip: int) -> list[Stroke]:
    """The key presses for one written chord."""
    pitches = [pitch.midi + slip for pitch in chord.pitches]
    step_s = ORNAMENT_NOTE_S
    if chord.is_grace:
        return [Stroke(time_s - step_s, step_s, pitches[0], force - 0.1)]
    if chord.has_mordent:
        return [
            Stroke(time_s, step_s, pitches[0], force),
            Stroke(time_s + step_s, step_s, pitches[0] - 1, force - 0.15),
            Stroke(time_s + 2 * step_s, length_s - 2 * step_s, pitches[0], force - 0.1),
        ]
    return [Stroke(time_s, length_s, pitch, force) for pitch in pitches]


def play_passage(
    passage: int, start_s: float, chance: random.Random
) -> tuple[list[Stroke], list[Onset]]:
    """One of the PASSAGES, without a break."""
    bars = PASSAGES[passage]
    clock = {}
    for eighth in range(2 * QUARTERS_PER_BAR * bars.start, 2 * QUARTERS_PER_BAR * bars.stop + 1):
        clock[eighth / 2] = start_s
        start_s += eighth_s(eighth / 2) * chance.gauss(1, 0.035)

    strokes = []
    times: dict[tuple[float, int], list[float]] = {}
    for index in bars:
        bar = PLAYING_ORDER[index]
        echo = 0.15 * (16 <= index < 24)
        for level, chords in zip((0.5, 0.33), BARS[bar], strict=True):
            for chord in chords:
                quarter = index * QUARTERS_PER_BAR + chord.offset
                time_s = clock[quarter] + chance.gauss(0, 0.007)
                touch = 0.75 if chord.length == 1 else 1.0
                length_s = (clock[quarter + chord.length] - clock[quarter]) * touch
                accent = 0.06 * (chord.offset == 0)
                force = level + 0.2 * arch(quarter) + accent - echo + chance.gauss(0, 0.035)
                may_slip = passage == 0 and chords is BARS[bar][0]
                slip = WRONG_NOTES.get(quarter, 0) if may_slip else 0
                strokes += strike(chord, time_s, length_s, force, slip)
                if chord.pitches and not chord.is_grace:
                    times.setdefault((quarter, bar), []).extend([time_s] * len(chord.pitches))
    onsets = [
        Onset(sum(struck) / len(struck), quarter, bar, page_of(bar), passage)
        for (quarter, bar), struck in sorted(times.items())
    ]
    return strokes, onsets


def play() -> tuple[list[Stroke], list[Onset]]:
    """The whole performance, the same on every run."""
    chance = random.Random(114)
    strokes: list[Stroke] = []
    onsets: list[Onset] = []
    start_s = LEAD_IN_S
    for passage in range(len(PASSAGES)):
        more_strokes, more_onsets = play_passage(passage, start_s, chance)
        strokes += more_strokes
        onsets += more_onsets
        start_s = max(stroke.time_s + stroke.length_s for stroke in strokes) + PAUSE_S
    return strokes, onsets
