//! The smallest SoundFont that plays: one preset, one instrument and one sample.

use std::f32::consts::TAU;

const RATE: u16 = 22_050;
const LENGTH: u16 = 44_100;
const KEY_A4: u16 = 69;
/// The generators that end a zone.
const INSTRUMENT: u16 = 41;
const SAMPLE: u16 = 53;

/// A dying A with three partials.
pub(super) fn plucked(level: f32) -> Vec<u8> {
    let sample = |index: u16| {
        let time = f32::from(index) / f32::from(RATE);
        let partials = [1.0, 2.0, 3.0].map(|n: f32| (TAU * 440.0 * n * time).sin() / n);
        (16_000.0 * level * (-3.0 * time).exp() * partials.iter().sum::<f32>()) as i16 as u16
    };
    let samples: Vec<u16> = (0..LENGTH + 46).map(sample).collect();
    // Each table ends with a terminal record, and each named record starts with 20 bytes of name.
    let named = |records: [&[u16]; 2]| records.map(|rest| [&[0; 10], rest].concat()).concat();
    let header = [0, 0, LENGTH, 0, 0, 0, LENGTH, 0, RATE, 0, KEY_A4, 0, 1];
    let tables = [
        words(b"phdr", &named([&[0; 9], &[0, 0, 1, 0, 0, 0, 0, 0, 0]])),
        words(b"pbag", &[0, 0, 1, 0]),
        words(b"pmod", &[0; 5]),
        words(b"pgen", &[INSTRUMENT, 0, 0, 0]),
        words(b"inst", &named([&[0], &[1]])),
        words(b"ibag", &[0, 0, 1, 0]),
        words(b"imod", &[0; 5]),
        words(b"igen", &[SAMPLE, 0, 0, 0]),
        words(b"shdr", &named([&header, &[0; 13]])),
    ];
    let lists = [
        chunk(b"LIST", &[b"INFO", &words(b"ifil", &[2, 1])]),
        chunk(b"LIST", &[b"sdta", &words(b"smpl", &samples)]),
        chunk(b"LIST", &[b"pdta", &tables.concat()]),
    ];
    chunk(b"RIFF", &[b"sfbk", &lists.concat()])
}

fn words(id: &[u8], words: &[u16]) -> Vec<u8> {
    chunk(id, &[&words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>()])
}

fn chunk(id: &[u8], parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [id, &(body.len() as u32).to_le_bytes(), &body].concat()
}
