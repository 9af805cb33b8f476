//! The audio thread's way out: reports to parameters and MIDI. It never allocates.

use super::link::News;
use crate::show::{CcStream, ControlChange, Message, Pulses, Reading, SysEx};
use crate::time::Seconds;

/// What goes to the host.
pub(crate) enum Output {
    Reading(Reading),
    /// Part of the position.
    Midi(ControlChange),
    /// A channel message for a turn, a cue, a bar or a beat, padded with zero.
    Trigger([u8; 3]),
    SysEx(SysEx),
}

pub(super) struct Outlet {
    cc_stream: CcStream,
    pub pulses: Pulses,
}

impl Outlet {
    pub fn new(pulses: Pulses) -> Self {
        Self { cc_stream: CcStream::new(), pulses }
    }

    /// Ends the notes that are due at `time`, or with `None` all.
    pub fn release(&mut self, time: Option<Seconds>, mut emit: impl FnMut(Output)) {
        self.pulses.end(time, |bytes| emit(Output::Trigger(bytes)));
    }

    /// Ends the notes that are played along.
    pub fn silence(&mut self, mut emit: impl FnMut(Output)) {
        self.pulses.silence(|bytes| emit(Output::Trigger(bytes)));
    }

    pub fn send(
        &mut self,
        time: Seconds,
        news: News,
        channel: Option<u8>,
        mut emit: impl FnMut(Output),
    ) {
        self.release(Some(time), &mut emit);
        if let News::Reading(reading, _) = news {
            emit(Output::Reading(reading));
        }
        match news {
            News::Message(Message::Key { channel, key, is_down }) => {
                return self
                    .pulses
                    .key(channel, key, is_down, |bytes| emit(Output::Trigger(bytes)));
            }
            News::Message(Message::Silence) => return self.silence(emit),
            _ => {}
        }
        let Some(channel) = channel else { return };
        let message = match news {
            News::Reading(reading, cc_map) => {
                return self
                    .cc_stream
                    .update(time, &reading, channel, &cc_map, |cc| emit(Output::Midi(cc)));
            }
            News::Message(message) => message,
        };
        // With its release, it counts as two of the messages that a second may have.
        self.cc_stream.spend(2);
        let mut trigger = |bytes| emit(Output::Trigger(bytes));
        match message {
            Message::Note(key) => self.pulses.begin(time, [0x90 | channel, key, 127], trigger),
            Message::Button(number) => {
                self.pulses.begin(time, [0xB0 | channel, number, 127], trigger)
            }
            Message::Value(number, value) => trigger([0xB0 | channel, number, value]),
            Message::Program(number) => trigger([0xC0 | channel, number, 0]),
            Message::SysEx(message) => emit(Output::SysEx(message)),
            Message::Key { .. } | Message::Silence => {}
        }
    }
}
