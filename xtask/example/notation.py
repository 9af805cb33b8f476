"""Writes the minuet as MusicXML."""

from collections.abc import Iterator

from minuet import BARS, QUARTERS_PER_BAR, REPEATED_BARS, Chord, Pitch, page_of

DIVISIONS = 2
BARS_PER_SYSTEM = 4
TYPES = {0.0: "eighth", 0.5: "eighth", 1.0: "quarter", 2.0: "half", 3.0: "half"}
# Bar 24 gives up the C sharp of the bars before it.
COURTESY_NATURAL = (24, Pitch("C", 0, 4))

HEAD = """\
<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
<score-partwise version="4.0">
  <work><work-number>BWV Anh. 114</work-number><work-title>Minuet in G major</work-title></work>
  <identification>
    <creator type="composer">Christian Petzold</creator>
    <rights>Public domain</rights>
    <encoding>
      <supports element="print" attribute="new-page" type="yes" value="yes"/>
      <supports element="print" attribute="new-system" type="yes" value="yes"/>
    </encoding>
  </identification>
  <part-list>
    <score-part id="P1"><part-name print-object="no">Piano</part-name></score-part>
  </part-list>
  <part id="P1">"""

OPENING = f"""\
<attributes>
  <divisions>{DIVISIONS}</divisions>
  <key><fifths>1</fifths><mode>major</mode></key>
  <time><beats>3</beats><beat-type>4</beat-type></time>
  <staves>2</staves>
  <clef number="1"><sign>G</sign><line>2</line></clef>
  <clef number="2"><sign>F</sign><line>4</line></clef>
</attributes>
<direction placement="above">
  <direction-type>
    <metronome><beat-unit>quarter</beat-unit><per-minute>132</per-minute></metronome>
  </direction-type>
  <sound tempo="132"/>
</direction>"""

REHEARSAL_MARKS = {1: "A", 17: "B", 25: "C"}


def beam(chords: list[Chord], index: int) -> str:
    """The beam of one chord: a run of eighths shares one."""
    before, here, after = (
        0 <= i < len(chords) and chords[i].length == 0.5 for i in (index - 1, index, index + 1)
    )
    if not here or not (before or after):
        return ""
    return f"<beam>{'continue' if before and after else 'end' if before else 'begin'}</beam>"


def hand(bar: int, staff: int, chords: list[Chord]) -> Iterator[str]:
    """The notes of one staff in one bar."""
    sharpened: set[Pitch] = set()
    for index, chord in enumerate(chords):
        duration = "" if chord.is_grace else f"<duration>{chord.length * DIVISIONS:g}</duration>"
        value = f"{duration}<voice>{staff}</voice><type>{TYPES[chord.length]}</type>"
        value += "<dot/>" * (chord.length == 3)
        if not chord.pitches:
            yield f"<note><rest/>{value}<staff>{staff}</staff></note>"
        for rank, pitch in enumerate(chord.pitches):
            accidental = ""
            if pitch.alter and pitch.step != "F" and pitch not in sharpened:
                sharpened.add(pitch)
                accidental = "<accidental>sharp</accidental>"
            elif (bar, pitch) == COURTESY_NATURAL:
                accidental = "<accidental>natural</accidental>"
            yield "".join(
                [
                    "<note>",
                    "<grace/>" * chord.is_grace,
                    "<chord/>" * (rank > 0),
                    f"<pitch><step>{pitch.step}</step>",
                    "<alter>1</alter>" * pitch.alter,
                    f"<octave>{pitch.octave}</octave></pitch>",
                    f"{value}{accidental}<staff>{staff}</staff>{beam(chords, index)}",
                    "<notations><ornaments><mordent/></ornaments></notations>" * chord.has_mordent,
                    "</note>",
                ]
            )


def measure(bar: int) -> Iterator[str]:
    """The content of one bar."""
    if bar == 1:
        yield from OPENING.splitlines()
    elif page_of(bar) != page_of(bar - 1):
        yield '<print new-page="yes"/>'
    elif bar % BARS_PER_SYSTEM == 1:
        yield '<print new-system="yes"/>'
    if bar in REHEARSAL_MARKS:
        mark = f"<direction-type><rehearsal>{REHEARSAL_MARKS[bar]}</rehearsal></direction-type>"
        yield f'<direction placement="above">{mark}</direction>'
    right, left = BARS[bar]
    yield from hand(bar, 1, right)
    yield f"<backup><duration>{QUARTERS_PER_BAR * DIVISIONS}</duration></backup>"
    yield from hand(bar, 2, left)
    if bar in (REPEATED_BARS, len(BARS)):
        repeat = '<repeat direction="backward"/>' * (bar == REPEATED_BARS)
        yield f'<barline location="right"><bar-style>light-heavy</bar-style>{repeat}</barline>'


def musicxml() -> str:
    """The whole file."""
    lines = [HEAD]
    for bar in BARS:
        lines.append(f'    <measure number="{bar}">')
        lines.extend(f"      {line}" for line in measure(bar))
        lines.append("    </measure>")
    return "\n".join([*lines, "  </part>", "</score-partwise>", ""])
