//! Which page should lie open, and the turns that get there.

use super::trust::Trusted;
use super::{Action, Timing, Way};
use crate::score::{PageTurn, Score};
use crate::time::{Quarters, Seconds};

/// No page is turned below this confidence.
const SURE: f64 = 0.6;
/// A page that has been turned stays so until the player is this much further back than before.
const SLACK_S: f64 = 1.5;
/// A fermata is taken to last at least this many times its written length.
const FERMATA: f64 = 1.5;

pub(super) struct Pages {
    /// The page that lies open, by the count of all turns.
    pub open: u32,
    /// The page that the music asks for.
    wanted: u32,
    /// The last turn that was due, and where the player was then.
    due: Option<(usize, Quarters)>,
    /// Whether the player has turned by hand, and the music has not caught up with that.
    is_overruled: bool,
    last_turn: Option<Seconds>,
    /// The onset of a fermata that is being held, and since when.
    fermata: Option<(Quarters, Seconds)>,
}

impl Pages {
    pub fn new(open: u32) -> Self {
        Self { open, wanted: open, due: None, is_overruled: false, last_turn: None, fermata: None }
    }

    pub fn follow(
        &mut self,
        now: Seconds,
        place: &Trusted,
        score: &Score,
        timing: &Timing,
    ) -> Option<Action> {
        if place.confidence < SURE {
            return None;
        }
        let wanted = self.page_for(now, place, score, timing);
        if wanted != self.wanted {
            // A player who has turned further ahead than the music is left there.
            self.is_overruled &= !place.has_jumped && (self.wanted..self.open).contains(&wanted);
            self.wanted = wanted;
        }
        let has_rested = self.last_turn.is_none_or(|last| (now - last).0 >= timing.turn_pace_s);
        if self.is_overruled || self.open == wanted || !has_rested {
            return None;
        }
        self.last_turn = Some(now);
        Some(self.turn(if wanted > self.open { Way::Forward } else { Way::Back }, false))
    }

    /// The player's own turn. The count stays within the score's pages, but the turn is always sent.
    pub fn turn_by_hand(&mut self, way: Way, score: &Score) -> Action {
        let last = score.timeline.turns.iter().map(|turn| turn.page).max().unwrap_or(u32::MAX);
        let is_at_end = self.open == if way == Way::Forward { last } else { 1 };
        let action = match is_at_end {
            true => Action::Turn { way, page: self.open, by_hand: true },
            false => self.turn(way, true),
        };
        self.is_overruled = self.open != self.wanted;
        action
    }

    fn turn(&mut self, way: Way, by_hand: bool) -> Action {
        self.open = self.open.saturating_add_signed(if way == Way::Forward { 1 } else { -1 });
        Action::Turn { way, page: self.open, by_hand }
    }

    fn page_for(&mut self, now: Seconds, place: &Trusted, score: &Score, timing: &Timing) -> u32 {
        // A fermata that comes round again is held anew.
        self.fermata.take_if(|&mut (onset, _)| place.has_jumped || place.quarter < onset);
        let turns = &score.timeline.turns;
        let next = turns.partition_point(|turn| turn.start.0 <= place.quarter.0 + 1e-6);
        let here = score.place(place.quarter).page;
        // An exact turn has no run-up, so it is remembered once it is behind.
        let passed = next.checked_sub(1).map(|passed| (passed, turns[passed].start));
        let Some(turn) = turns.get(next) else {
            self.due = passed;
            return here;
        };
        let lead_s = if turn.is_exact { 0.0 } else { timing.turn_lead_s };
        let until_s = place.until(turn.start, score).0;
        let stays = self.due.is_some_and(|(index, from)| {
            index == next && place.until(from, score).0 < SLACK_S && !place.has_jumped
        });
        if stays || until_s < lead_s && self.fermata_allows(now, place, turn, score, lead_s) {
            self.due = Some(self.due.filter(|_| stays).unwrap_or((next, place.quarter)));
            return turn.page;
        }
        self.due = passed;
        here
    }

    /// The turn waits for notes that come after a fermata. One that ends the page is turned in.
    fn fermata_allows(
        &mut self,
        now: Seconds,
        place: &Trusted,
        turn: &PageTurn,
        score: &Score,
        lead_s: f64,
    ) -> bool {
        let on_page = &score.notes[..score.notes.partition_point(|note| note.start < turn.start)];
        let begun = &on_page[..on_page.partition_point(|note| note.start <= place.quarter)];
        let onset = begun.last().map_or(Quarters(0.0), |note| note.start);
        let mut rest = on_page.iter().rev().take_while(|note| note.start >= onset);
        let Some(held) = rest.find(|note| note.fermata) else { return true };
        if begun.len() < on_page.len() {
            return false;
        }
        let since = self.fermata.filter(|fermata| fermata.0 == held.start).map(|fermata| fermata.1);
        let since = since.unwrap_or(now + place.until(held.start, score));
        self.fermata = Some((held.start, since));
        let written_s = (place.until(turn.start, score) - place.until(held.start, score)).0;
        (now - since).0 > FERMATA * written_s - lead_s
    }
}
