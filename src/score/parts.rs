//! Which parts or tracks are listened for.

use super::Score;
use super::error::Cause;

/// Keeps the notes of the `chosen` parts, each a number from 1 or a name. None means all.
/// Bars, pages and tempo stay those of the whole score.
pub(super) fn choose(score: &mut Score, chosen: &[String]) -> Result<(), Cause> {
    score.listened = vec![chosen.is_empty(); score.parts.len()];
    for choice in chosen {
        let indices = matching(&score.parts, choice.trim());
        if indices.is_empty() {
            return Err(Cause::NoSuchPart(choice.clone()));
        }
        indices.into_iter().for_each(|index| score.listened[index] = true);
    }
    score.unheard =
        score.notes.extract_if(.., |note| !score.listened[usize::from(note.part)]).collect();
    if score.notes.is_empty() { Err(Cause::SilentParts) } else { Ok(()) }
}

/// A name means every part that has it, as the two hands of a piano often do.
fn matching(parts: &[String], choice: &str) -> Vec<usize> {
    match choice.parse::<usize>() {
        Ok(number) if (1..=parts.len()).contains(&number) => vec![number - 1],
        _ => {
            let name = choice.to_lowercase();
            (0..parts.len()).filter(|&index| parts[index].to_lowercase() == name).collect()
        }
    }
}
