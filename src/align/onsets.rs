//! From a way through the score to the time of each onset on it, note by note.

use super::{Onset, PlayedNote};
use crate::follow::Match;
use crate::score::{Manner, Note, Score};
use crate::signal::Strike;
use crate::time::Seconds;

/// A note that the search passed over is looked for this far from its chord.
const REACH_S: f64 = 0.12;
/// A strike fainter than this places no onset on its own.
const FAINT: f32 = 0.25;

/// An onset of the score, with the strike that was found for each of its notes.
struct Chord<'a> {
    notes: &'a [Note],
    strikes: Vec<Option<Strike>>,
    /// At the written tempo.
    written_s: f64,
    time_s: f64,
}

pub(super) fn place(score: &Score, strikes: &[Strike], passages: &[Vec<Match>]) -> Vec<Onset> {
    let mut is_taken = vec![false; strikes.len()];
    passages.iter().flatten().for_each(|matched| is_taken[matched.strike] = true);
    let mut onsets: Vec<Onset> = Vec::new();
    for (matches, passage) in passages.iter().zip(0..) {
        let mut chords = chords(score, strikes, matches);
        set_times(&mut chords);
        chords.iter_mut().for_each(|chord| chord.complete(strikes, &mut is_taken));
        set_times(&mut chords);
        let mut earliest = onsets.last().map_or(0.0, |last| last.time.0);
        for chord in &chords {
            earliest = chord.time_s.max(earliest);
            onsets.push(chord.onset(Seconds(earliest), passage));
        }
    }
    onsets
}

/// Every onset from the first match of a passage to its last.
fn chords<'a>(score: &'a Score, strikes: &[Strike], matches: &[Match]) -> Vec<Chord<'a>> {
    let Some((first, last)) = matches.first().zip(matches.last()) else { return Vec::new() };
    let index = |quarter| score.notes.partition_point(|note: &Note| note.start < quarter);
    let notes = &score.notes[index(first.quarters.start)..index(last.quarters.end)];
    let chord = |notes: &'a [Note]| Chord {
        notes,
        strikes: vec![None; notes.len()],
        written_s: score.tempo.seconds_at(notes[0].start).0,
        time_s: 0.0,
    };
    let mut chords: Vec<Chord> = notes.chunk_by(|a, b| a.start == b.start).map(chord).collect();
    for Match { strike, quarters } in matches {
        let from = chords.partition_point(|chord| chord.notes[0].start < quarters.start);
        let own = chords[from..].iter_mut().take_while(|chord| chord.notes[0].start < quarters.end);
        let mut slots = own.flat_map(|chord| chord.notes.iter().zip(&mut chord.strikes));
        if let Some((_, slot)) = slots.find(|(note, _)| note.pitch == strikes[*strike].pitch) {
            *slot = Some(strikes[*strike]);
        }
    }
    // Only what lies between two things that were heard can be taken to have been played.
    chords.truncate(
        chords.iter().rposition(|chord| chord.heard().is_some()).map_or(0, |last| last + 1),
    );
    chords.drain(..chords.iter().position(|chord| chord.heard().is_some()).unwrap_or(0));
    chords
}

/// Gives the chords that were heard their own times, in order, and spaces the others between them.
fn set_times(chords: &mut [Chord]) {
    let heard =
        chords.iter().enumerate().filter_map(|(index, chord)| Some((index, chord.heard()?)));
    let (known, mut times): (Vec<usize>, Vec<f64>) = heard.unzip();
    make_rising(&mut times);
    known.iter().zip(times).for_each(|(&index, time_s)| chords[index].time_s = time_s);
    for pair in known.windows(2) {
        let [from, to] = [pair[0], pair[1]].map(|i| (chords[i].written_s, chords[i].time_s));
        for chord in &mut chords[pair[0] + 1..pair[1]] {
            chord.time_s =
                from.1 + (to.1 - from.1) * (chord.written_s - from.0) / (to.0 - from.0).max(1e-9);
        }
    }
}

/// Replaces each run that is out of order by its mean.
fn make_rising(times: &mut [f64]) {
    let mut runs: Vec<(f64, usize)> = Vec::new();
    for &time in &*times {
        let mut run = (time, 1);
        while let Some(last) = runs.pop_if(|last| last.0 / last.1 as f64 > run.0 / run.1 as f64) {
            run = (run.0 + last.0, run.1 + last.1);
        }
        runs.push(run);
    }
    let means =
        runs.iter().flat_map(|&(sum, count)| std::iter::repeat_n(sum / count as f64, count));
    times.iter_mut().zip(means).for_each(|(time, mean)| *time = mean);
}

impl Chord<'_> {
    /// The strikes of its main notes; of its grace notes if it has no others.
    fn main_strikes(&self) -> impl Iterator<Item = Option<Strike>> {
        let has_main = self.notes.iter().any(|note| note.manner != Manner::Grace);
        let pairs = self.notes.iter().zip(&self.strikes);
        pairs.filter(move |(note, _)| !has_main || note.manner != Manner::Grace).map(|pair| *pair.1)
    }

    /// The mean time of its notes, if any was clearly heard.
    fn heard(&self) -> Option<f64> {
        let strikes = || self.main_strikes().flatten();
        let weight = |strike: Strike| f64::from(strike.chance());
        let sum: f64 = strikes().map(|strike| weight(strike) * strike.time.0).sum();
        strikes()
            .any(|strike| strike.chance() > FAINT)
            .then(|| sum / strikes().map(weight).sum::<f64>())
    }

    /// Looks for the notes that are still missing among the strikes that nothing has taken.
    fn complete(&mut self, strikes: &[Strike], is_taken: &mut [bool]) {
        // Strikes are in order only as far as they settled in order.
        let first = strikes.partition_point(|strike| strike.time.0 < self.time_s - 2.0 * REACH_S);
        let near =
            (first..strikes.len()).take_while(|&i| strikes[i].time.0 < self.time_s + 2.0 * REACH_S);
        let distance = |index: usize| (strikes[index].time.0 - self.time_s).abs();
        for (note, slot) in self.notes.iter().zip(&mut self.strikes).filter(|pair| pair.1.is_none())
        {
            let fits = |&i: &usize| {
                !is_taken[i] && strikes[i].pitch == note.pitch && distance(i) < REACH_S
            };
            if let Some(index) =
                near.clone().filter(fits).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
            {
                (is_taken[index], *slot) = (true, Some(strikes[index]));
            }
        }
    }

    fn onset(&self, time: Seconds, passage: u32) -> Onset {
        let played = |(note, strike): (&Note, &Option<Strike>)| PlayedNote {
            pitch: note.pitch,
            time: strike.filter(|strike| strike.chance() > FAINT).map(|strike| strike.time),
        };
        let mut notes: Vec<PlayedNote> = self.notes.iter().zip(&self.strikes).map(played).collect();
        notes.dedup_by_key(|note| note.pitch);
        let unheard: f32 =
            self.main_strikes().flatten().map(|strike| 1.0 - strike.chance()).product();
        let confidence = if self.heard().is_some() { f64::from(1.0 - unheard) } else { 0.0 };
        Onset { time, quarter: self.notes[0].start, notes, confidence, passage }
    }
}
