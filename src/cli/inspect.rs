//! `volti inspect`.

use super::decimal::Decimal;
use super::{Failure, open_score};
use crate::score::{Bar, Place, Score};
use crate::time::Quarters;
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A MusicXML or MIDI file
    score: PathBuf,
    /// Print every note as CSV, with repeats written out
    #[arg(long)]
    notes: bool,
}

pub(super) fn run(args: &Args, out: &mut impl Write) -> Result<(), Failure> {
    let score = open_score(&args.score)?;
    Ok(if args.notes { write_notes(out, &score) } else { write_summary(out, &score) }?)
}

fn write_notes(out: &mut impl Write, score: &Score) -> io::Result<()> {
    writeln!(out, "quarter,length,pitch,bar,page")?;
    for note in &score.notes {
        let [start, length] = [note.start.0, note.length.0].map(Decimal::<4>::nearest);
        let Place { bar, page, .. } = score.place(note.start);
        writeln!(out, "{start},{length},{},{bar},{page}", note.pitch)?;
    }
    Ok(())
}

fn write_summary(out: &mut impl Write, score: &Score) -> io::Result<()> {
    let quarters = (score.length().0 * 1000.0).round() / 1000.0;
    let seconds = score.tempo.seconds_at(score.length()).0.round() as u64;
    let time = format!("{}:{:02}", seconds / 60, seconds % 60);
    let tempo = score.tempo.bpm_at(Quarters(0.0));
    let pages = score.bars.chunk_by(|a, b| a.page == b.page);
    let pages = pages.map(|bars| format!("{} from bar {}", bars[0].page, bars[0].number));
    let marks = score.landmarks.iter();
    let marks = marks.map(|mark| format!("{} in bar {}", mark.name, score.place(mark.start).bar));
    let stretches = score.bars.chunk_by(|a, b| a.printed_index + 1 == b.printed_index);
    let lines = [
        ("Title", score.title().to_owned()),
        ("Parts", score.parts.join("; ")),
        ("Notes", score.notes.len().to_string()),
        ("Length", format!("{quarters} quarters, {time} at the written tempo")),
        ("Tempo", format!("{tempo:.0} quarters a minute at the start")),
        ("Bars", list(stretches.map(span))),
        ("Pages", list(pages)),
        ("Marks", list(marks)),
    ];
    let mut lines = lines.iter().filter(|(_, text)| !text.is_empty());
    lines.try_for_each(|(name, text)| writeln!(out, "{name:8}{text}"))
}

fn span(bars: &[Bar]) -> String {
    let (first, last) = (bars[0].number, bars[bars.len() - 1].number);
    if first == last { first.to_string() } else { format!("{first}-{last}") }
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}
