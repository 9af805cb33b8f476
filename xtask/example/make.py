"""Makes example.musicxml, example.ogg and example.tsv in assets/."""

import argparse
from pathlib import Path

import soundfile

import notation
import performance
import piano

ASSETS = Path(__file__).resolve().parents[2] / "assets"


def main() -> None:
    """Writes the three files."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", type=Path, help="the folder node_modules/@audio-samples")
    packages = parser.parse_args().packages

    strokes, onsets = performance.play()
    sound = piano.render(packages, strokes)
    rows = [f"{o.time_s:.3f}\t{o.quarter:g}\t{o.bar}\t{o.page}\t{o.passage}\n" for o in onsets]

    (ASSETS / "example.musicxml").write_text(notation.musicxml(), newline="\n")
    header = "time_s\tquarter\tbar\tpage\tpassage\n"
    (ASSETS / "example.tsv").write_text(header + "".join(rows), newline="\n")
    with soundfile.SoundFile(ASSETS / "example.ogg", "w", piano.RATE, channels=1) as ogg:
        # libsndfile's Vorbis encoder overflows its stack on a long write.
        for start in range(0, len(sound), piano.RATE):
            ogg.write(sound[start : start + piano.RATE])


if __name__ == "__main__":
    main()
