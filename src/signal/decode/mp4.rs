//! Finds where the sound of an MP4 file begins.
//!
//! An AAC encoder puts up to 50 ms in front of the sound and notes that in the file. Symphonia
//! does not apply the note, so every time would be that much late.

use crate::time::Seconds;
use std::io::{self, Read, Seek, SeekFrom};

/// The index of many hours of sound is smaller.
const MAX_MOVIE_BYTES: u64 = 64 << 20;

/// How much of the decoded sound lies before its true start, if the file says.
pub(super) fn lead_in(file: &mut (impl Read + Seek)) -> Option<Seconds> {
    let movie = movie(file).ok()?;
    let is_sound = |track: &&[u8]| {
        find(track, &[b"mdia", b"hdlr"]).is_some_and(|kind| kind.get(8..12) == Some(b"soun"))
    };
    let track = boxes(&movie, b"trak").find(is_sound)?;
    let header = find(track, &[b"mdia", b"mdhd"])?;
    let ticks_per_second = number(header, 4 + 2 * field_bytes(header), 4).filter(|&t| t > 0)?;
    let ticks = first_edit(track).filter(|&ticks| ticks > 0).or_else(|| itunes_note(&movie))?;
    Some(Seconds(ticks as f64 / ticks_per_second as f64))
}

/// Where in the media the edit list starts. An edit that is all ones is a pause.
fn first_edit(track: &[u8]) -> Option<u64> {
    let list = find(track, &[b"edts", b"elst"])?;
    let width = field_bytes(list);
    let mut starts = list.get(8..)?.chunks(2 * width + 4).filter_map(|e| number(e, width, width));
    starts.find(|start| start.trailing_ones() < 32)
}

/// Apple's encoders write a tag of hexadecimal numbers instead, of which the second is the lead-in.
fn itunes_note(movie: &[u8]) -> Option<u64> {
    let tags = find(movie, &[b"udta", b"meta"])?.get(4..)?;
    let is_the_note = |tag: &&[u8]| find(tag, &[b"name"]).is_some_and(|n| n.ends_with(b"iTunSMPB"));
    let note = boxes(find(tags, &[b"ilst"])?, b"----").find(is_the_note)?;
    let text = str::from_utf8(find(note, &[b"data"])?.get(8..)?).ok()?;
    u64::from_str_radix(text.split_whitespace().nth(1)?, 16).ok()
}

/// The content of the `moov` box, which may lie before or after the sound.
fn movie(file: &mut (impl Read + Seek)) -> io::Result<Vec<u8>> {
    let mut position = 0_u64;
    loop {
        let mut header = [0; 16];
        file.seek(SeekFrom::Start(position))?;
        file.read_exact(&mut header)?;
        let length = number(&header, 0, 4).filter(|&length| length != 1).or(number(&header, 8, 8));
        let length = length.filter(|&length| length >= 8).ok_or(io::ErrorKind::InvalidData)?;
        if &header[4..8] == b"moov" {
            let mut movie = Vec::new();
            file.seek(SeekFrom::Start(position + 8))?;
            file.take((length - 8).min(MAX_MOVIE_BYTES)).read_to_end(&mut movie)?;
            return Ok(movie);
        }
        position = position.checked_add(length).ok_or(io::ErrorKind::InvalidData)?;
    }
}

/// The contents of the boxes in `parent` that are called `name`.
fn boxes<'a>(mut parent: &'a [u8], name: &[u8; 4]) -> impl Iterator<Item = &'a [u8]> {
    let all = std::iter::from_fn(move || {
        let (whole, rest) = parent.split_at_checked(number(parent, 0, 4)? as usize)?;
        parent = rest;
        whole.split_at_checked(8)
    });
    all.filter(move |(header, _)| header.ends_with(name)).map(|(_, content)| content)
}

fn find<'a>(parent: &'a [u8], path: &[&[u8; 4]]) -> Option<&'a [u8]> {
    path.iter().try_fold(parent, |parent, name| boxes(parent, name).next())
}

/// Times take 8 bytes in version 1 of a box.
fn field_bytes(content: &[u8]) -> usize {
    if content.first() == Some(&1) { 8 } else { 4 }
}

fn number(bytes: &[u8], at: usize, width: usize) -> Option<u64> {
    Some(bytes.get(at..at + width)?.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn boxed(name: &[u8], content: &[&[u8]]) -> Vec<u8> {
        let content = content.concat();
        [&(content.len() as u32 + 8).to_be_bytes(), name, &content].concat()
    }

    #[test]
    fn reads_the_lead_in_from_an_itunes_tag() {
        let header = boxed(b"mdhd", &[&[0; 12], &48_000_u32.to_be_bytes()]);
        let track =
            boxed(b"trak", &[&boxed(b"mdia", &[&header, &boxed(b"hdlr", &[&[0; 8], b"soun"])])]);
        let name = boxed(b"name", &[&[0; 4], b"iTunSMPB"]);
        let note =
            boxed(b"----", &[&name, &boxed(b"data", &[&[0; 8], b" 00000000 00000840 01C0"])]);
        let tags = boxed(b"udta", &[&boxed(b"meta", &[&[0; 4], &boxed(b"ilst", &[&note])])]);
        let file = [boxed(b"ftyp", &[b"M4A "]), boxed(b"moov", &[&track, &tags])].concat();
        assert_eq!(lead_in(&mut io::Cursor::new(file)), Some(Seconds(0.044)));
    }
}
