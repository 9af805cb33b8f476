//! What a plugin has sent, and what a receiver would hold at any time.

use std::collections::BTreeMap;

/// A MIDI message from the plugin.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Midi {
    /// The sample that it is stamped with.
    pub at: usize,
    /// A channel message, padded with zero.
    pub bytes: [u8; 3],
}

/// Everything from the plugin, in order. Times count the samples that the track has played.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Received {
    /// Every MIDI message.
    pub midi: Vec<Midi>,
    /// Every system-exclusive message.
    pub sysex: Vec<Vec<u8>>,
    /// By parameter name, the time and value of every change.
    pub params: BTreeMap<String, Vec<(usize, f64)>>,
}

impl Received {
    /// The last value of a parameter that was stamped before sample `end`.
    pub fn param(&self, name: &str, end: usize) -> Option<f64> {
        let changes = self.params.get(name)?;
        changes[..changes.partition_point(|&(at, _)| at < end)].last().map(|&(_, value)| value)
    }

    /// The last value of a controller that was stamped before sample `end`. Channels count from 1.
    pub fn cc(&self, channel: u8, number: u8, end: usize) -> Option<u8> {
        let earlier = &self.midi[..self.midi.partition_point(|message| message.at < end)];
        let head = [0xB0 + channel - 1, number];
        earlier.iter().rev().find_map(|message| message.bytes.strip_prefix(&head)?.first().copied())
    }
}
