"""Cuts the opening of assets/example.ogg into the formats that the tests cannot write."""

from pathlib import Path

import soundfile

ROOT = Path(__file__).resolve().parents[2]
LENGTH_S = 5


def main() -> None:
    """Writes opening.flac and opening.mp3 in tests/recordings/."""
    sound, rate = soundfile.read(ROOT / "assets" / "example.ogg")
    for name in ("opening.flac", "opening.mp3"):
        soundfile.write(ROOT / "tests" / "recordings" / name, sound[: LENGTH_S * rate], rate)


if __name__ == "__main__":
    main()
