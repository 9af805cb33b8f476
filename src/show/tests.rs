//! The director on the example's score, with made-up positions.
//!
//! Bars are three quarters long. Bars 1 to 16 are repeated, so bar 17 starts at quarter 96.

use super::*;
use crate::follow::State;
use crate::score::{Marks, Score, ScoreFile, example};
use crate::time::{Quarters, Seconds};
use std::ops::Range;
use std::sync::Arc;

struct Stage {
    score: Arc<Score>,
    director: Director,
    timing: Timing,
    now_s: f64,
    bpm: f64,
    confidence: f64,
    /// With the time and the place of each.
    actions: Vec<(f64, f64, Action)>,
}

fn marked(marks: &str) -> Score {
    let marks = Marks::from_toml("marks", marks.as_bytes()).unwrap();
    ScoreFile { marks, ..example() }.parse().unwrap()
}

impl Stage {
    fn new(marks: &str, start: f64) -> Self {
        Self::with(marked(marks), start)
    }

    fn with(score: Score, start: f64) -> Self {
        let score = Arc::new(score);
        let director = Director::new(score.clone(), Quarters(start), None);
        Self {
            score,
            director,
            timing: Timing::default(),
            now_s: 0.0,
            bpm: 120.0,
            confidence: 1.0,
            actions: Vec::new(),
        }
    }

    fn frame(&mut self, quarter: f64, state: State) {
        self.now_s += 0.01;
        let position = Position {
            time: Seconds(self.now_s),
            quarter: Some(Quarters(quarter)),
            beat: self.score.place(Quarters(quarter)).beat,
            tempo_bpm: self.bpm,
            confidence: self.confidence,
            state,
            ..Position::default()
        };
        self.director.follow(&position, &self.timing, |action| {
            self.actions.push((self.now_s, quarter, action))
        });
    }

    fn play(&mut self, quarters: Range<f64>) {
        let step = self.bpm / 6000.0;
        let frames = ((quarters.end - quarters.start) / step).round() as u32;
        (0..frames).for_each(|frame| {
            self.frame(quarters.start + step * f64::from(frame), State::Following)
        });
    }

    fn hold(&mut self, quarter: f64, seconds: u32, state: State) {
        (0..100 * seconds).for_each(|_| self.frame(quarter, state));
    }

    /// The place, to a tenth of a quarter, and the page of each turn.
    fn turns(&self) -> Vec<(f64, u32)> {
        let turn = |(_, quarter, action): &(f64, f64, Action)| match action {
            Action::Turn { page, .. } => Some(((quarter * 10.0).round() / 10.0, *page)),
            _ => None,
        };
        self.actions.iter().filter_map(turn).collect()
    }

    fn pages(&self) -> Vec<u32> {
        self.turns().iter().map(|turn| turn.1).collect()
    }

    fn cues(&self) -> Vec<(f64, u32)> {
        let cue = |(_, quarter, action): &(f64, f64, Action)| match action {
            Action::Cue { number, .. } => Some(((quarter * 10.0).round() / 10.0, *number)),
            _ => None,
        };
        self.actions.iter().filter_map(cue).collect()
    }
}

#[test]
fn turns_a_set_time_ahead_at_the_players_tempo() {
    for (bpm, quarter) in [(120.0, 105.0), (60.0, 106.5)] {
        let mut stage = Stage { bpm, ..Stage::new("", 96.0) };
        stage.play(96.0..120.0);
        assert_eq!(stage.turns(), [(quarter, 2)]);
    }
}

#[test]
fn a_mark_may_fix_the_place_and_the_page_does_not_flutter_there() {
    let mut stage = Stage::new("pages = [{ bar = 19, beat = 2, exact = true }]", 96.0);
    stage.play(96.0..103.1);
    for _ in 0..5 {
        stage.hold(102.9, 1, State::Following);
        stage.hold(103.1, 1, State::Following);
    }
    assert_eq!(stage.turns(), [(103.0, 2)]);
}

#[test]
fn a_turned_page_stays_when_the_player_slows_down_or_stumbles() {
    let mut stage = Stage::new("", 96.0);
    stage.play(96.0..105.2);
    stage.bpm = 50.0;
    stage.play(104.8..110.0);
    assert_eq!(stage.pages(), [2]);
}

#[test]
fn turns_back_for_a_repeat_as_it_is_written() {
    let mut stage = Stage::new("pages = [9, 17]", 0.0);
    stage.play(0.0..100.0);
    assert_eq!(stage.turns(), [(21.0, 2), (45.0, 1), (69.0, 2), (93.0, 3)]);
}

#[test]
fn catches_up_with_a_jump_one_page_at_a_time() {
    let mut stage = Stage::new("pages = [18, 20, 22, 30]", 0.0);
    stage.play(0.0..6.0);
    stage.play(114.0..122.0);
    stage.play(6.0..14.0);
    assert_eq!(stage.pages(), [2, 3, 4, 3, 2, 1]);
    let times = stage.actions.iter().filter(|action| matches!(action.2, Action::Turn { .. }));
    assert!(times.map(|action| action.0).is_sorted_by(|a, b| b - a > 0.499));
}

#[test]
fn does_nothing_for_a_moment_of_straying_or_while_unsure() {
    let mut stage = Stage::new("cues = [2, 22]", 0.0);
    stage.play(0.0..6.0);
    stage.confidence = 0.95;
    stage.play(110.0..111.5);
    stage.confidence = 1.0;
    stage.play(7.5..12.0);
    stage.confidence = 0.5;
    stage.play(104.0..125.0);
    assert_eq!((stage.turns(), stage.cues()), (vec![], vec![(3.0, 1)]));
}

#[test]
fn waits_through_a_stop_and_through_a_fermata() {
    let mut score = marked("");
    score.notes.iter_mut().for_each(|note| note.fermata = note.start.0 == 106.0);
    let mut stage = Stage::with(score, 96.0);
    stage.play(96.0..104.0);
    stage.hold(103.995, 20, State::Searching);
    stage.play(104.0..106.49);
    stage.hold(106.495, 5, State::Following);
    assert_eq!(stage.turns(), []);
    stage.play(106.5..110.0);
    assert!(matches!(stage.turns()[..], [(106.5..107.1, 2)]), "{:?}", stage.turns());
}

/// The first page ends with a chord that fills bar 20, quarters 105 to 108, under a fermata.
fn page_ending_in_a_fermata() -> Stage {
    let mut score = marked("");
    score.notes.retain(|note| note.start.0 <= 105.0 || note.start.0 >= 108.0);
    for note in score.notes.iter_mut().filter(|note| note.start.0 == 105.0) {
        (note.length, note.fermata) = (Quarters(3.0), true);
    }
    Stage::with(score, 96.0)
}

#[test]
fn turns_once_while_a_fermata_that_ends_the_page_is_held() {
    // The chord is taken to last half as long again as written, and the turn is 1.5 s before that.
    for (bpm, quarter) in [(120.0, 106.5), (60.0, 108.0)] {
        let mut stage = Stage { bpm, ..page_ending_in_a_fermata() };
        stage.play(96.0..108.0);
        stage.hold(107.995, 1, State::Following);
        assert_eq!(stage.turns(), [(quarter, 2)]);
        stage.hold(107.995, 5, State::Following);
        stage.play(108.0..120.0);
        assert_eq!(stage.pages(), [2]);
    }
}

#[test]
fn a_fermata_that_is_played_again_holds_the_page_as_long_again() {
    let mut stage = page_ending_in_a_fermata();
    stage.play(96.0..112.0);
    stage.play(96.0..112.0);
    assert!(matches!(stage.turns()[..], [(106.5, 2), (_, 1), (106.5, 2)]), "{:?}", stage.turns());
}

#[test]
fn never_undoes_the_players_own_turn() {
    let mut stage = Stage::new("pages = [19, 22, 25]", 96.0);
    stage.play(96.0..97.0);
    for _ in 0..2 {
        stage.director.turn_by_hand(Way::Forward);
    }
    stage.play(97.0..118.0);
    assert_eq!(stage.pages(), [4]);
    stage.director.turn_by_hand(Way::Back);
    stage.play(118.0..140.0);
    assert_eq!((stage.pages(), stage.director.open_page()), (vec![4], 3));
}

#[test]
fn a_cue_fires_once_a_pass_with_its_lead() {
    let mut stage = Stage::new("cues = [1, 3]", 0.0);
    stage.timing.cue_lead_ms = 250;
    stage.play(0.0..6.1);
    stage.play(5.0..60.0);
    assert_eq!(stage.cues(), [(0.0, 1), (5.5, 2), (47.5, 1), (53.5, 2)]);
}

#[test]
fn a_jump_fires_no_cue_that_it_passes_unless_asked_for_the_last() {
    for (cue_after_jump, expected) in [(false, &[4, 4][..]), (true, &[3, 4, 3, 4])] {
        let mut stage = Stage::new("cues = [17, 18, 19, 25]", 0.0);
        stage.timing.cue_after_jump = cue_after_jump;
        stage.play(0.0..3.0);
        stage.play(114.0..126.0);
        stage.play(114.0..126.0);
        assert_eq!(stage.cues().iter().map(|cue| cue.1).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn counts_each_bar_and_beat_once() {
    let mut stage = Stage::new("cues = []", 0.0);
    stage.play(0.0..3.1);
    stage.play(2.9..5.9);
    let count = |kind: Action| stage.actions.iter().filter(|action| action.2 == kind).count();
    assert_eq!((count(Action::Bar), count(Action::Beat)), (2, 6));
}
