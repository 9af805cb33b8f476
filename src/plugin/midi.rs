//! MIDI to and from the framework's events.

use crate::engine::Output;
use crate::show::{ControlChange, SysEx};
use nice_plug::midi::MidiResult;
use nice_plug::prelude::{NoteEvent, SysExMessage};

impl SysExMessage for SysEx {
    type Buffer = [u8; 32];

    /// None is listened for.
    fn from_buffer(_: &[u8]) -> Option<Self> {
        None
    }

    fn as_buffer(&self) -> (Self::Buffer, usize) {
        (self.bytes, self.len)
    }
}

pub(super) fn event(timing: u32, output: &Output) -> Option<NoteEvent<SysEx>> {
    let bytes = match *output {
        Output::Reading(_) => return None,
        Output::SysEx(message) => return Some(NoteEvent::MidiSysEx { timing, message }),
        Output::Midi(ControlChange { channel, number, value }) => [0xB0 | channel, number, value],
        Output::Trigger(bytes) => bytes,
    };
    NoteEvent::from_midi(timing, &bytes).ok()
}

pub(super) fn channel_message(event: &NoteEvent<SysEx>) -> Option<[u8; 3]> {
    match event.as_midi()? {
        MidiResult::Basic(bytes) => Some(bytes),
        MidiResult::SysEx(..) => None,
    }
}
