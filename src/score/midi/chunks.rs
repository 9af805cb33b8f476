//! The header and the track chunks of a Standard MIDI File.

use crate::score::error::Cause;
use crate::score::warnings::Warnings;

const CHUNK_HEADER: usize = 8;
pub(super) const END_OF_TRACK: &[u8] = b"\xff\x2f\0";

pub(super) struct Chunks<'a> {
    /// In format 2 the tracks are played one after another.
    pub is_sequential: bool,
    pub ticks_per_quarter: f64,
    /// SMPTE ticks count seconds, so tempo events do not apply.
    pub is_timecode: bool,
    pub tracks: Vec<&'a [u8]>,
}

pub(super) fn split<'a>(bytes: &'a [u8], warnings: &mut Warnings) -> Result<Chunks<'a>, Cause> {
    let malformed = |what: &str| Cause::Malformed(what.into());
    // Searching for the header steps over a RIFF or MacBinary wrapper.
    let header = find(bytes, b"MThd").and_then(|at| bytes[at + 4..].get(4..));
    let Some((&[_, format, count_high, count_low, high, low], rest)) =
        header.and_then(<[u8]>::split_first_chunk)
    else {
        return Err(malformed("its MIDI header is incomplete"));
    };
    if format > 2 {
        return Err(Cause::Unsupported(format!("MIDI format {format}; export format 0 or 1")));
    }
    let is_timecode = high >= 0x80;
    let ticks_per_quarter = if is_timecode {
        warnings.add("the file counts SMPTE time, not beats; bars are counted at 120 BPM");
        let frames_per_second = match high.wrapping_neg() {
            29 => 30_000.0 / 1001.0,
            frames => f64::from(frames),
        };
        frames_per_second * f64::from(low) / 2.0
    } else {
        f64::from(u16::from_be_bytes([high, low]))
    };
    if ticks_per_quarter == 0.0 {
        return Err(malformed("its MIDI header gives a tick no length"));
    }

    let tracks = tracks(rest)?;
    let declared = usize::from(u16::from_be_bytes([count_high, count_low]));
    if tracks.is_empty() {
        return Err(malformed("it has a MIDI header but no tracks"));
    } else if tracks.len() < declared {
        warnings.add(format!("only {} of the file's {declared} tracks are there", tracks.len()));
    }
    Ok(Chunks { is_sequential: format == 2, ticks_per_quarter, is_timecode, tracks })
}

/// Every track, whatever lies between them and however wrong their declared lengths are.
fn tracks(mut rest: &[u8]) -> Result<Vec<&[u8]>, Cause> {
    let mut tracks = Vec::new();
    while let Some((header, body)) = rest.split_first_chunk::<CHUNK_HEADER>() {
        let [id @ .., a, b, c, d] = *header;
        let declared = body.get(..u32::from_be_bytes([a, b, c, d]) as usize);
        let to_next_track = || find(body, b"MTrk").unwrap_or(body.len());
        if &id == b"MTrk" {
            let track = declared
                .filter(|track| track.ends_with(END_OF_TRACK))
                .unwrap_or_else(|| &body[..to_next_track()]);
            tracks.push(track);
            rest = &body[track.len()..];
        } else if let Some(other) = declared.filter(|_| id.iter().all(u8::is_ascii_graphic)) {
            rest = &body[other.len()..];
        } else {
            rest = &rest[find(rest, b"MTrk").unwrap_or(rest.len())..];
        }
        if tracks.len() > usize::from(u16::MAX) {
            return Err(Cause::Malformed("it has more tracks than MIDI can count".into()));
        }
    }
    Ok(tracks)
}

fn find(bytes: &[u8], id: &[u8; 4]) -> Option<usize> {
    bytes.windows(id.len()).position(|window| window == id)
}
