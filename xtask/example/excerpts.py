"""Cuts the opening of assets/example.ogg into the formats that the tests cannot write."""

from pathlib import Path

import av
import soundfile

ROOT = Path(__file__).resolve().parents[2]
LENGTH_S = 5


def main() -> None:
    """Writes opening.flac, opening.mp3 and opening.m4a in tests/recordings/."""
    sound, rate = soundfile.read(ROOT / "assets" / "example.ogg")
    for name in ("opening.flac", "opening.mp3"):
        soundfile.write(ROOT / "tests" / "recordings" / name, sound[: LENGTH_S * rate], rate)
    folder = ROOT / "tests" / "recordings"
    with av.open(folder / "opening.flac") as source, av.open(folder / "opening.m4a", "w") as m4a:
        stream = m4a.add_stream("aac", rate=rate, layout="mono", bit_rate=48_000)
        for frame in [*source.decode(audio=0), None]:
            m4a.mux(stream.encode(frame))


if __name__ == "__main__":
    main()
