//! Random music with the textures of real music. No piece goes into the network.

use crate::dice::Dice;

#[derive(Clone, Copy)]
pub struct Stroke {
    pub start_s: f32,
    /// When the sound is damped: by the key, the pedal or the next stroke of the same key.
    pub end_s: f32,
    pub pitch: i32,
    /// From 0 to 1.
    pub force: f32,
    pub voice: usize,
}

/// Pitch classes that belong together until `end_s`.
struct Harmony {
    end_s: f32,
    classes: Vec<i32>,
}

const SCALE: [i32; 7] = [0, 2, 4, 5, 7, 9, 11];

#[derive(Clone, Copy)]
enum Figure {
    Melody,
    Run,
    Arpeggio,
    Alberti,
    Chords,
    Repeated,
    Trill,
}

/// Keyboard music: up to three layers of figures, with or without pedal.
pub fn keyboard(dice: &mut Dice, from_s: f32, to_s: f32) -> Vec<Stroke> {
    use Figure::*;
    let pulse = dice.ratio(0.07, 0.45);
    let harmonies = harmonies(dice, from_s, to_s);
    let mut strokes = Vec::new();
    let force = dice.between(0.25, 0.75);
    for voice in 0..*dice.pick(&[1, 2, 2, 2, 3, 3]) {
        let figures =
            [Melody, Melody, Run, Arpeggio, Arpeggio, Alberti, Chords, Chords, Repeated, Trill];
        let figure = *dice.pick(&figures);
        let (low, high) = [(55, 96), (28, 60), (48, 74)][voice];
        let step = match figure {
            Trill => dice.between(0.06, 0.11),
            Chords | Repeated => (pulse * dice.whole(1, 4) as f32).max(0.13),
            Melody => pulse * dice.whole(1, 4) as f32,
            _ => pulse * dice.whole(1, 2) as f32,
        };
        let force =
            force + if voice == 0 { dice.between(-0.05, 0.25) } else { dice.between(-0.2, 0.05) };
        let line = Line { voice, figure, step, force, centre: dice.whole(low, high) };
        line.play(dice, &harmonies, from_s, &mut strokes);
    }
    if dice.chance(0.6) {
        let slow = dice.whole(1, 2) as usize;
        for stroke in &mut strokes {
            let lift = harmonies.iter().step_by(slow).find(|h| h.end_s > stroke.start_s + 0.05);
            stroke.end_s = stroke.end_s.max(lift.map_or(to_s, |h| h.end_s) + 0.08);
        }
    }
    tidy(strokes)
}

/// Up to four single lines in slow notes, for instruments that hold their sound.
pub fn consort(dice: &mut Dice, from_s: f32, to_s: f32) -> Vec<Stroke> {
    let pulse = dice.ratio(0.15, 0.9);
    let harmonies = harmonies(dice, from_s, to_s);
    let mut strokes = Vec::new();
    for (voice, centre) in
        [72, 50, 65, 58].into_iter().take(*dice.pick(&[1, 2, 3, 4, 4])).enumerate()
    {
        let line = Line {
            voice,
            figure: Figure::Melody,
            step: pulse * dice.whole(1, 2) as f32,
            force: dice.between(0.45, 0.75),
            centre: centre + dice.whole(-7, 7),
        };
        let first = strokes.len();
        line.play(dice, &harmonies, from_s, &mut strokes);
        for i in first + 1..strokes.len() {
            let breath = if strokes[i].pitch == strokes[i - 1].pitch {
                dice.between(0.03, 0.1)
            } else {
                0.0
            };
            strokes[i - 1].end_s = strokes[i - 1].end_s.min(strokes[i].start_s - breath);
        }
    }
    tidy(strokes)
}

fn harmonies(dice: &mut Dice, from_s: f32, to_s: f32) -> Vec<Harmony> {
    let (mut key, pace) = (dice.whole(0, 11), dice.ratio(0.5, 2.5));
    let mut all: Vec<Harmony> = Vec::new();
    let mut end_s = from_s;
    while end_s < to_s {
        end_s = (end_s + pace * dice.between(0.6, 1.5)).min(to_s);
        key += if dice.chance(0.3) { dice.whole(1, 11) } else { 0 };
        let (root, stack) = (dice.below(7), *dice.pick(&[2, 2, 2, 2, 1, 3]));
        let classes =
            (0..dice.whole(3, 4) as usize).map(|i| (key + SCALE[(root + stack * i) % 7]) % 12);
        all.push(Harmony { end_s, classes: classes.collect() });
    }
    all
}

impl Harmony {
    /// The chord tone `steps` above or below `pitch`; for 0, the first one from `pitch` upwards.
    fn tone(&self, pitch: i32, steps: i32) -> i32 {
        let direction = if steps < 0 { -1 } else { 1 };
        let outwards = (i32::from(steps != 0)..).map(|distance| pitch + distance * direction);
        let mut tones = outwards.filter(|p| self.classes.contains(&p.rem_euclid(12)));
        tones.nth(steps.abs().max(1) as usize - 1).unwrap_or(pitch)
    }
}

struct Line {
    voice: usize,
    figure: Figure,
    step: f32,
    force: f32,
    centre: i32,
}

impl Line {
    fn play(&self, dice: &mut Dice, harmonies: &[Harmony], from_s: f32, strokes: &mut Vec<Stroke>) {
        let legato = if dice.chance(0.3) { dice.between(0.2, 0.8) } else { dice.between(0.9, 1.3) };
        let (unevenness, rests) = (dice.ratio(0.003, 0.03), dice.ratio(0.01, 0.3));
        let doubling = *dice.pick(&[0, 0, 0, 0, 0, 12, -12]);
        let (reach, size) = (dice.whole(6, 24), dice.whole(1, 4));
        let roll = if dice.chance(0.15) { dice.between(0.02, 0.09) } else { 0.0 };
        let (mut now, mut pitch, mut direction, mut swell) = (from_s, self.centre, 1, 0.0);
        for count in 0.. {
            let Some(harmony) = harmonies.iter().find(|h| h.end_s > now) else { break };
            if (pitch - self.centre) * direction > reach || dice.chance(0.1) {
                direction = -direction;
            }
            let root = harmony.tone(self.centre, 0);
            pitch = match self.figure {
                Figure::Melody if dice.chance(0.6) => {
                    harmony.tone(pitch, direction * dice.whole(0, 1))
                }
                Figure::Melody | Figure::Run => pitch + direction * dice.whole(1, 2),
                Figure::Arpeggio => harmony.tone(pitch, direction * dice.whole(1, 2)),
                Figure::Alberti => harmony.tone(root, [0, 2, 1, 2][count % 4]),
                Figure::Chords => harmony.tone(self.centre + dice.whole(-7, 7), 0),
                Figure::Repeated => root,
                Figure::Trill => root + (count % 2) as i32 * [1, 2, 2, 12][size as usize - 1],
            };
            let mut chord = vec![pitch];
            if matches!(self.figure, Figure::Chords | Figure::Repeated) {
                chord.extend((1..size).map(|i| harmony.tone(pitch, i)));
            }
            chord.extend((doubling != 0).then_some(pitch + doubling));
            let varied = matches!(self.figure, Figure::Melody | Figure::Chords);
            let length =
                self.step * if varied { *dice.pick(&[1.0, 1.0, 1.0, 2.0, 3.0]) } else { 1.0 };
            swell = 0.93 * swell + dice.normal(0.035);
            if !dice.chance(rests) {
                for (i, &pitch) in chord.iter().enumerate() {
                    let start_s = (now + dice.normal(unevenness) + roll * i as f32).max(0.0);
                    let force = (self.force + swell + dice.normal(0.06)).clamp(0.08, 1.0);
                    let end_s = start_s + (length * legato).max(0.05);
                    strokes.push(Stroke { start_s, end_s, pitch, force, voice: self.voice });
                }
            }
            now += length;
        }
    }
}

/// Keeps to the keyboard, and lets each key sound once at a time.
fn tidy(mut strokes: Vec<Stroke>) -> Vec<Stroke> {
    strokes.retain(|stroke| (21..=108).contains(&stroke.pitch));
    strokes.sort_by(|a, b| a.pitch.cmp(&b.pitch).then(a.start_s.total_cmp(&b.start_s)));
    strokes.dedup_by(|next, last| {
        let clash = next.pitch == last.pitch && next.start_s - last.start_s < 0.1;
        if next.pitch == last.pitch && !clash {
            last.end_s = last.end_s.min(next.start_s + 0.03);
        }
        clash
    });
    strokes
}
