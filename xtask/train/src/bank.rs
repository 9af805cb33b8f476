//! The instruments that the network learns from, as single notes.

use crate::dice::{Dice, gain};
use crate::room::Filter;
use anyhow::{Context, Result, ensure};
use rustysynth::{SoundFont, Synthesizer, SynthesizerSettings};
use std::{f32::consts::TAU, fs, path::Path, process::Command, sync::Arc};

/// Twice the analysed rate, so that straight lines between samples are good enough.
pub const BANK_RATE: f32 = 32_000.0;
const LENGTH: usize = 4 * BANK_RATE as usize;
/// Leaves room to play a note three semitones higher without folding into the analysed range.
const HIGHEST_HZ: f32 = 7000.0;

pub struct Sample {
    pub pitch: i32,
    pub force: f32,
    /// Starts with the attack, and has unit power over its first quarter of a second.
    pub sound: Vec<f32>,
}

pub type Instrument = Vec<Sample>;

#[derive(Default)]
pub struct Bank {
    /// A source that deserves more weight stands here several times.
    pub struck: Vec<Arc<Instrument>>,
    pub held: Vec<Arc<Instrument>>,
    /// Talk at the analysed rate.
    pub speech: Vec<Vec<f32>>,
}

/// General MIDI programs, from 0.
const PIANOS: [i32; 2] = [0, 1];
const OTHER_STRUCK: [i32; 4] = [4, 6, 24, 46];
const HELD: [i32; 17] = [19, 21, 40, 41, 42, 48, 56, 57, 60, 64, 65, 66, 68, 69, 70, 71, 73];

impl Bank {
    /// Each source is a SoundFont or a folder with the notes of one piano.
    pub fn load(sources: &[String], dice: &mut Dice) -> Result<Self> {
        let mut bank = Self::default();
        for source in sources.iter().map(Path::new) {
            if source.is_dir() {
                let piano = recorded_piano(source)?;
                let weight = 6 + piano.len() / 15;
                bank.struck.extend(std::iter::repeat_n(Arc::new(piano), weight));
            } else {
                let mut file = fs::File::open(source).context(source.display().to_string())?;
                let font = Arc::new(SoundFont::new(&mut file)?);
                for program in PIANOS {
                    bank.struck.extend(std::iter::repeat_n(Arc::new(played(&font, program)?), 3));
                }
                bank.struck.push(Arc::new(played(&font, *dice.pick(&OTHER_STRUCK))?));
                for program in HELD {
                    bank.held.push(Arc::new(played(&font, program)?));
                }
            }
        }
        ensure!(!bank.held.is_empty(), "give at least one SoundFont");
        bank.struck.extend((0..12).map(|_| Arc::new(modelled_piano(dice))));
        bank.speech = (0..24).map(|_| babble(dice)).collect::<Result<_>>()?;
        Ok(bank)
    }
}

fn sample(pitch: i32, force: f32, mut sound: Vec<f32>) -> Option<Sample> {
    let opening = &sound[..sound.len().min(BANK_RATE as usize / 4)];
    let peak = opening.iter().fold(0.0_f32, |peak, x| peak.max(x.abs()));
    let power = opening.iter().map(|x| x * x).sum::<f32>() / opening.len() as f32;
    let attack = opening.iter().position(|x| x.abs() > 0.05 * peak && peak > 1e-4)?;
    sound.drain(..attack.saturating_sub(32));
    sound.truncate(LENGTH);
    for q in [0.51, 0.6, 0.9, 2.56] {
        Filter::low_pass(HIGHEST_HZ / BANK_RATE, q).apply(&mut sound);
    }
    let length = sound.len();
    for (i, x) in sound.iter_mut().enumerate() {
        *x *= ((length - i) as f32 / (0.3 * length as f32)).min(1.0) / power.sqrt();
    }
    Some(Sample { pitch, force, sound })
}

/// What a shell command writes as raw floats.
fn floats(script: &str, argument: &str) -> Result<Vec<f32>> {
    let output = Command::new("sh").args(["-c", script, "sh", argument]).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(output.stdout.as_chunks().0.iter().map(|&bytes| f32::from_ne_bytes(bytes)).collect())
}

/// From a name like `C4`, `Fs2`, `Bb0` or `D#3v8`, where `v` counts 16 strengths.
fn pitch_and_force(name: &str) -> Option<(i32, f32)> {
    let (note, strength) = name.split_once('v').unwrap_or((name, "8"));
    let (letter, sign, octave) = match note.as_bytes() {
        [letter, octave] => (letter, 0, octave),
        [letter, b'#' | b's', octave] => (letter, 1, octave),
        [letter, b'b', octave] => (letter, -1, octave),
        _ => return None,
    };
    let class = b"C D EF G A B".iter().position(|known| known == letter && *known != b' ')?;
    let octave = char::from(*octave).to_digit(10)?;
    Some((class as i32 + sign + 12 * (octave as i32 + 1), strength.parse::<f32>().ok()? / 16.0))
}

/// Reads the Ogg files of a folder, each named after its note.
fn recorded_piano(folder: &Path) -> Result<Instrument> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    let mut piano = Vec::new();
    for path in paths {
        let name = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".ogg"));
        let Some(name) = name else { continue };
        let (pitch, force) = pitch_and_force(name)
            .with_context(|| format!("{}: name it like C4.ogg or D#3v8.ogg", path.display()))?;
        let sound =
            floats("sox \"$1\" -t f32 -r 32000 - remix 1 trim 0 4.2", &path.to_string_lossy())?;
        piano.extend(sample(pitch, force, sound));
    }
    ensure!(!piano.is_empty(), "{} holds no notes", folder.display());
    Ok(piano)
}

fn played(font: &Arc<SoundFont>, program: i32) -> Result<Instrument> {
    let mut settings = SynthesizerSettings::new(BANK_RATE as i32);
    settings.enable_reverb_and_chorus = false;
    let mut synthesizer = Synthesizer::new(font, &settings)?;
    let (range, forces): (_, &[f32]) =
        if HELD.contains(&program) { (36..=96, &[0.65]) } else { (21..=108, &[0.35, 0.75]) };
    let mut instrument = Vec::new();
    for pitch in range.step_by(3) {
        for &force in forces {
            synthesizer.reset();
            synthesizer.process_midi_message(0, 0xc0, program, 0);
            synthesizer.note_on(0, pitch, (force * 127.0) as i32);
            let (mut left, mut right) = (vec![0.0; LENGTH], vec![0.0; LENGTH]);
            synthesizer.render(&mut left, &mut right);
            instrument.extend(sample(pitch, force, left));
        }
    }
    Ok(instrument)
}

/// A piano that never was: stiff, beating strings, an uneven soundboard and a hammer's knock.
fn modelled_piano(dice: &mut Dice) -> Instrument {
    let (stiffness, dullness) = (dice.ratio(1.5e-4, 7e-4), dice.between(0.5, 1.6));
    let (ring_s, knock, board_hz) =
        (dice.ratio(0.7, 2.5), dice.ratio(0.1, 1.0), dice.ratio(70.0, 220.0));
    let note = |pitch: i32| {
        let height = (pitch - 60) as f32;
        let fundamental = 440.0 * ((height - 9.0) / 12.0).exp2();
        let stiffness = stiffness * (height.max(-14.0) / 8.0).exp2();
        let hammer = dice.between(0.1, 0.14);
        let mut sound = vec![0.0; LENGTH];
        for partial in (1..40).map(|n| n as f32) {
            let hz = fundamental
                * partial
                * ((1.0 + stiffness * partial * partial) / (1.0 + stiffness)).sqrt();
            if hz > HIGHEST_HZ {
                break;
            }
            let strength = partial.powf(-dullness * (height / 35.0).exp2())
                * gain(dice.normal(5.0))
                * (0.15 + (0.5 * TAU * partial * hammer).sin().abs())
                / (1.0 + (board_hz / hz).powi(3))
                / (1.0 + (hz / 2500.0).powi(2));
            let life_s =
                ring_s * (-height / 24.0).exp2() / (1.0 + hz / 1500.0) * dice.ratio(0.5, 2.0);
            for (share, life_s) in [(1.0, 0.4 * life_s), (dice.between(0.15, 0.6), 2.0 * life_s)] {
                ring(&mut sound, hz * (1.0 + dice.normal(0.0007)), strength * share, life_s, dice);
            }
        }
        let peak = sound.iter().fold(0.0_f32, |peak, x| peak.max(x.abs()));
        for _ in 0..30 {
            let strength = peak * knock * 0.05 * (height / 30.0).exp2();
            ring(&mut sound, dice.ratio(60.0, 2500.0), strength, dice.ratio(0.008, 0.08), dice);
        }
        let attack = BANK_RATE * (0.001 + 0.6 / fundamental);
        (0..attack as usize).for_each(|i| sound[i] *= i as f32 / attack);
        sample(pitch, 0.5, sound)
    };
    (21..=108).step_by(3).filter_map(note).collect()
}

/// Adds a decaying sine.
fn ring(sound: &mut [f32], hz: f32, strength: f32, life_s: f32, dice: &mut Dice) {
    use realfft::num_complex::Complex;
    let turn = Complex::from_polar((-1.0 / (life_s * BANK_RATE)).exp(), TAU * hz / BANK_RATE);
    let mut state = Complex::from_polar(strength, dice.between(0.0, TAU));
    for x in sound.iter_mut().take((8.0 * life_s * BANK_RATE) as usize) {
        *x += state.re;
        state *= turn;
    }
}

/// Nonsense in one of espeak-ng's voices.
fn babble(dice: &mut Dice) -> Result<Vec<f32>> {
    let syllables = [
        "ba", "lo", "mee", "stra", "ku", "then", "why", "fi", "gar", "no", " ", " ", " ", ", ",
        "? ",
    ];
    let text: String = (0..120).map(|_| *dice.pick(&syllables)).collect();
    let voice = dice.pick(&["m1", "m3", "m7", "f1", "f2", "f4"]);
    let (pitch, speed) = (dice.whole(20, 90), dice.whole(120, 200));
    let speak = format!("espeak-ng -v en+{voice} -p {pitch} -s {speed} --stdout \"$1\"");
    floats(&format!("{speak} | sox -t wav - -t f32 -r 16000 -"), &text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_is_named_after_its_note() {
        let read = ["C4", "Fs2", "Bb0", "D#3v16"].map(|name| pitch_and_force(name).unwrap());
        assert_eq!(read, [(60, 0.5), (42, 0.5), (22, 0.5), (51, 1.0)]);
        assert_eq!(["", "C", "É4", "Cover", "C4v"].map(pitch_and_force), [None; 5]);
    }
}
