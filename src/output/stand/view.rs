//! What the stand shows at one moment.

use crate::follow::{Position, State};
use crate::score::Score;
use crate::time::Seconds;
use serde_json::{Value, json};
use std::sync::Arc;

/// Where the stand looks. It is asked on the server's threads.
pub(crate) trait Source: Send + Sync {
    fn view(&self) -> View;

    /// The score's MusicXML, if it has any.
    fn notation(&self) -> Option<String>;
}

#[derive(Clone, Default)]
pub(crate) struct View {
    pub score: Option<Arc<Score>>,
    /// `None` while nothing is being listened to.
    pub position: Option<Position>,
    /// How long before the end of a page it is turned.
    pub turn_lead: Seconds,
    /// The player's own turns so far: those forward less those back.
    pub hand_turns: i32,
}

impl View {
    /// `Now` in the page's `feed.js`. It is rounded, so that it stays the same while the player rests.
    pub(super) fn json(&self, edition: Option<u32>) -> Value {
        let place = self.score.as_ref().zip(self.position).map(|(score, position)| {
            let quarter = position.quarter.or_else(|| score.start_of_bar(position.bar));
            let quarter = quarter.unwrap_or_default();
            let beat_length = score.bars[score.bar_index_at(quarter)].beat_length;
            let is_moving = position.state == State::Following;
            let lead_beats =
                if is_moving { self.turn_lead.0 * position.tempo_bpm / 60.0 } else { 0.0 };
            json!({
                "state": position.state.to_string(),
                "quarter": (quarter.0 * 1e3).ceil() / 1e3,
                "lead": (lead_beats * beat_length.0 * 10.0).round() / 10.0,
                "tempo": position.tempo_bpm.round(),
                "confidence": (position.confidence * 10.0).floor() / 10.0,
            })
        });
        json!({ "edition": edition, "place": place, "handTurns": self.hand_turns })
    }
}
