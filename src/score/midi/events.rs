//! A track's events, read as leniently as a player reads them.

use super::chunks::END_OF_TRACK;
use midly::{EventIter, MetaMessage, TrackEventKind};

/// What was wrong with a track. `midly` alone would end the track there and say nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    /// A message that belongs on a cable and not in a file was stepped over.
    StrayMessage,
    /// Nothing after this tick can be read.
    BreaksOff,
}

/// Yields each event or flaw with its tick.
pub(super) struct Events<'a> {
    rest: &'a [u8],
    tick: u64,
    running_status: Option<u8>,
    /// Whether the last event was the end of the track, or a flaw that ends it.
    has_ended: bool,
}

impl<'a> Events<'a> {
    pub fn new(track: &'a [u8]) -> Self {
        Self { rest: track, tick: 0, running_status: None, has_ended: false }
    }

    /// Steps over a delta time and a system common or real-time message, if that is what is next.
    fn skip_stray_message(&mut self) -> Option<()> {
        let delta_bytes = 1 + self.rest.iter().take(4).position(|byte| byte & 0x80 == 0)?;
        let (delta, message) = self.rest.split_at(delta_bytes);
        let length = match message.first()? {
            0xf2 => 3,
            0xf1 | 0xf3 => 2,
            0xf4..=0xf6 | 0xf8..=0xfe => 1,
            _ => return None,
        };
        self.rest = message.get(length..)?;
        self.tick += delta.iter().fold(0, |sum, byte| sum << 7 | u64::from(byte & 0x7f));
        Some(())
    }
}

impl<'a> Iterator for Events<'a> {
    type Item = (u64, Result<TrackEventKind<'a>, Flaw>);

    fn next(&mut self) -> Option<Self::Item> {
        let mut reader = EventIter::new(self.rest);
        *reader.running_status_mut() = self.running_status;
        if let Some(Ok(event)) = reader.next() {
            self.rest = reader.unread();
            // The standard cancels running status at a SysEx or meta event; many files do not.
            self.running_status = reader.running_status().or(self.running_status);
            self.tick += u64::from(event.delta.as_int());
            if event.kind == TrackEventKind::Meta(MetaMessage::EndOfTrack) {
                // A second end further on shows that this one came too early.
                let hidden = std::mem::take(&mut self.rest).strip_suffix(END_OF_TRACK);
                self.has_ended = hidden.is_none_or(|events| events.len() <= 4);
            }
            return Some((self.tick, Ok(event.kind)));
        }
        if self.has_ended {
            return None;
        }
        if self.skip_stray_message().is_some() {
            return Some((self.tick, Err(Flaw::StrayMessage)));
        }
        self.rest = &[];
        self.has_ended = true;
        Some((self.tick, Err(Flaw::BreaksOff)))
    }
}
