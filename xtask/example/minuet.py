"""The notes of Christian Petzold's Minuet in G major, BWV Anh. 114."""

from dataclasses import dataclass

QUARTERS_PER_BAR = 3
REPEATED_BARS = 16

# One line a bar: the right hand, then the left. A word is a pitch, pitches joined by "+", or "r"
# for a rest. It lasts an eighth, or the quarters after its colon. "~" is a mordent, "^" a grace.
TEXT = """
D5:1 G4 A4 B4 C5        | G3+B3+D4:2 A3:1
D5:1 G4:1 G4:1          | B3:3
E5:1 C5 D5 E5 F#5       | C4:3
G5:1 G4:1 G4:1          | B3:3
~C5:1 D5 C5 B4 A4       | A3:3
B4:1 C5 B4 A4 G4        | G3:3
F#4:1 G4 A4 B4 G4       | D4:1 B3:1 G3:1
^B4 A4:3                | D4:1 D3 C4 B3 A3
D5:1 G4 A4 B4 C5        | B3:2 A3:1
D5:1 G4:1 G4:1          | G3:1 B3:1 G3:1
E5:1 C5 D5 E5 F#5       | C4:3
G5:1 G4:1 G4:1          | B3:1 C4 B3 A3 G3
~C5:1 D5 C5 B4 A4       | A3:2 F#3:1
B4:1 C5 B4 A4 G4        | G3:2 B3:1
A4:1 B4 A4 G4 F#4       | C4:1 D4:1 D3:1
G4:3                    | G3:2 G2:1
B5:1 G5 A5 B5 G5        | G3:3
A5:1 D5 E5 F#5 D5       | F#3:3
G5:1 E5 F#5 G5 D5       | E3:1 G3:1 E3:1
C#5:1 B4 C#5 A4:1       | A3:2 A2:1
A4 B4 C#5 D5 E5 F#5     | A3:3
G5:1 F#5:1 E5:1         | B3:1 D4:1 C#4:1
F#5:1 A4:1 C#5:1        | D4:1 F#3:1 A3:1
D5:3                    | D4:1 D3:1 C4:1
D5:1 G4 F#4 G4:1        | B3:1 D4:1 B3:1
E5:1 G4 F#4 G4:1        | C4:1 E4:1 C4:1
D5:1 C5:1 B4:1          | B3:1 A3:1 G3:1
A4 G4 F#4 G4 A4:1       | D4:2 r:1
D4 E4 F#4 G4 A4 B4      | D3:2 F#3:1
C5:1 B4:1 A4:1          | E3:1 G3:1 F#3:1
B4 D5 G4:1 F#4:1        | G3:1 B2:1 D3:1
B3+D4+G4:3              | G3:1 D3:1 G2:1
"""


@dataclass(frozen=True)
class Pitch:
    """A spelled pitch."""

    step: str
    alter: int
    octave: int

    @property
    def midi(self) -> int:
        """The MIDI note number."""
        return 12 * (self.octave + 1) + "C D EF G A B".index(self.step) + self.alter


@dataclass(frozen=True)
class Chord:
    """What one hand strikes at once; a rest has no pitches. Times are in quarters."""

    offset: float
    length: float
    pitches: tuple[Pitch, ...]
    is_grace: bool
    has_mordent: bool


def parse_hand(text: str) -> list[Chord]:
    """One hand's share of a bar."""
    chords = []
    offset = 0.0
    for word in text.split():
        names, _, quarters = word.lstrip("~^").partition(":")
        is_grace = word.startswith("^")
        length = 0.0 if is_grace else float(quarters or 0.5)
        pitches = tuple(
            Pitch(name[0], name.count("#"), int(name[-1]))
            for name in names.split("+")
            if name != "r"
        )
        chords.append(Chord(offset, length, pitches, is_grace, word.startswith("~")))
        offset += length
    if offset != QUARTERS_PER_BAR:
        raise ValueError(f"{text.strip()!r} does not fill a bar")
    return chords


def page_of(bar: int) -> int:
    """The page on which a bar is printed."""
    return 1 if bar <= 20 else 2


# Each bar's right and left hand, by bar number.
BARS = {
    number: [parse_hand(hand) for hand in line.split("|")]
    for number, line in enumerate(TEXT.strip().splitlines(), start=1)
}
# The bar numbers with the repeat written out.
PLAYING_ORDER = [*range(1, REPEATED_BARS + 1), *BARS]
