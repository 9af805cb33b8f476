//! A follower's positions as the note list of Lee's testbench.

use crate::align::mirex_line;
use crate::follow::Position;
use crate::score::Score;
use crate::time::{Quarters, Seconds};
use std::io::{self, Write};

/// A move of more than this is a jump, which reports none of the notes that it passes.
const JUMP: Quarters = Quarters(2.0);
/// A note is not dated further back than this.
const LONGEST_LATENCY_S: f64 = 0.3;

/// Prints each note when the follower reaches it.
#[derive(Default)]
pub(super) struct NoteList {
    /// The furthest place since the last jump.
    reached: Quarters,
    next_note: usize,
}

impl NoteList {
    pub fn write(
        &mut self,
        out: &mut impl Write,
        score: &Score,
        position: &Position,
    ) -> io::Result<()> {
        let Some(quarter) = position.quarter else { return Ok(()) };
        if (quarter - self.reached).0.abs() > JUMP.0 {
            let begun = &score.notes[..score.notes.partition_point(|note| note.start <= quarter)];
            let chord = begun.last().map_or(quarter, |note| note.start);
            (self.next_note, self.reached) =
                (begun.partition_point(|note| note.start < chord), quarter);
        }
        self.reached = Quarters(self.reached.0.max(quarter.0));
        let speed = score.quarters_a_second(quarter, position.tempo_bpm);
        while let Some(note) = score.notes.get(self.next_note).filter(|note| note.start <= quarter)
        {
            let latency = Seconds(
                ((quarter - note.start).0 / speed).min(LONGEST_LATENCY_S).min(position.time.0),
            );
            let written = score.tempo.seconds_at(note.start);
            out.write_all(
                mirex_line(position.time - latency, position.time, written, note.pitch).as_bytes(),
            )?;
            self.next_note += 1;
        }
        Ok(())
    }
}
