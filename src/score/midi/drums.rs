//! Which channels play drums.

/// General MIDI's drums are on channel 10; GM2, GS and XG can put them elsewhere.
pub(super) struct Drums {
    channels: [bool; 16],
    is_xg: bool,
}

const GENERAL_MIDI_DRUMS: usize = 9;

impl Drums {
    pub fn new() -> Self {
        Self { channels: std::array::from_fn(|c| c == GENERAL_MIDI_DRUMS), is_xg: false }
    }

    pub fn are_on(&self, channel: u8) -> bool {
        self.channels[usize::from(channel)]
    }

    pub fn select_bank(&mut self, channel: u8, bank: u8) {
        let channel = usize::from(channel);
        match bank {
            120 => self.channels[channel] = true,
            121 => self.channels[channel] = false,
            126 | 127 if self.is_xg => self.channels[channel] = true,
            _ if self.is_xg => self.channels[channel] = channel == GENERAL_MIDI_DRUMS,
            _ => {}
        }
    }

    pub fn system_exclusive(&mut self, message: &[u8]) {
        match *message {
            [0x43, _, 0x4c, 0, 0, 0x7e, ..] => self.is_xg = true,
            // GS "use for rhythm part". Its parts are in the order 10, 1 to 9, 11 to 16.
            [0x41, _, 0x42, 0x12, 0x40, part @ 0x10..=0x1f, 0x15, kit, ..] => {
                let channel = match usize::from(part & 0xf) {
                    0 => GENERAL_MIDI_DRUMS,
                    part @ 1..=9 => part - 1,
                    part => part,
                };
                self.channels[channel] = kit != 0;
            }
            _ => {}
        }
    }
}
