//! Jumps, equal passages and repeats.

use super::music::{Take, piece, piece_with_repeats};
use super::{Mode, follow, follow_in};
use crate::score::Score;

const MODES: [Mode; 3] = [Mode::Auto, Mode::Concert, Mode::Practice];

/// Bars 1 to 4 stand again, with no repeat sign, as bars 9 to 12 and 25 to 28.
fn rondo() -> Score {
    piece([0..4, 10..14, 0..4, 20..32, 0..4, 40..44].into_iter().flatten())
}

#[test]
fn finds_a_player_who_starts_in_the_middle() {
    let (score, mut take) = (piece(0..40), Take::new());
    let began_s = take.play(&score, 100.0..116.0);
    follow(&score, &take).assert_follows(&take, began_s + 2.0);
}

#[test]
fn never_hops_between_equal_passages() {
    let score = rondo();
    let take = Take::of(&score);
    for mode in MODES {
        let trace = follow_in(mode, &score, &take);
        assert_eq!(trace.hops(), 0, "{mode:?}");
        trace.assert_follows(&take, 0.0);
    }
}

#[test]
fn settles_on_one_of_the_equal_passages_that_a_player_starts_in() {
    let (score, mut take) = (rondo(), Take::new());
    take.play(&score, 97.0..128.0);
    let trace = follow(&score, &take);
    // Which one it is shows only where they go on differently.
    assert!(trace.hops() <= 1, "{}", trace.hops());
    trace.assert_follows(&take, 1.0 + 19.0 * take.quarter_s);
}

#[test]
fn takes_the_next_equal_passage_in_a_concert_and_the_nearest_in_practice() {
    let (score, mut take) = (rondo(), Take::new());
    take.play(&score, 16.0..56.0);
    take.wait(2.0);
    take.play(&score, 32.0..46.0);
    for (mode, bar) in [(Mode::Concert, 28), (Mode::Practice, 12)] {
        assert_eq!(follow_in(mode, &score, &take).at(take.now_s - 0.1).bar, bar, "{mode:?}");
    }
}

#[test]
fn believes_a_jump_sooner_in_practice_than_in_a_concert() {
    let (score, mut take) = (piece(0..20), Take::new());
    take.play(&score, 0.0..40.0);
    let jump_s = take.play(&score, 16.0..32.0);
    let [auto, concert, practice] = MODES.map(|mode| {
        let trace = follow_in(mode, &score, &take);
        trace.between(jump_s, take.now_s).iter().position(|row| row.bar < 9).unwrap()
    });
    assert!(practice <= auto && auto < concert, "frames: {practice}, {auto}, {concert}");
}

#[test]
fn the_printed_bar_is_right_whether_a_repeat_is_taken_or_skipped() {
    // Bar 5 is a first ending, and bar 6 the second.
    let score = piece_with_repeats(&[1, 2, 3, 4, 5, 1, 2, 3, 4, 6, 7, 8, 9]);
    for played in [(0..13).collect(), vec![0, 1, 2, 3, 9, 10, 11, 12]] {
        let mut take = Take::new();
        let mut play = |&index: &usize| {
            let start = score.bars[index].start.0;
            (take.play(&score, start..start + 4.0), score.bars[index].number)
        };
        let bars: Vec<(f64, u32)> = played.iter().map(&mut play).collect();
        for mode in MODES {
            let trace = follow_in(mode, &score, &take);
            for &(began_s, number) in &bars {
                assert_eq!(trace.at(began_s + 1.2).bar, number, "{mode:?} at {began_s:.1} s");
            }
        }
    }
}

#[test]
fn is_on_track_when_it_says_that_it_is_sure() {
    let (score, mut take) = (piece(0..40), Take::new());
    for (from, to) in [(0.0, 30.0), (20.0, 50.0), (120.0, 150.0), (60.0, 90.0)] {
        take.play(&score, from..to);
        take.wait(1.5);
    }
    // One note in seven is wrong.
    take.strokes.iter_mut().step_by(7).for_each(|stroke| stroke.pitch += 2.0);
    let trace = follow(&score, &take);
    // Each onset stands for the frames up to the next one of its passage.
    let spans = take.onsets.windows(2).filter(|pair| pair[1].0 - pair[0].0 < 1.0);
    let (mut playing, mut sure, mut wrong) = (0, 0, 0);
    for pair in spans {
        for row in trace.between(pair[0].0, pair[1].0) {
            let is_off = row.quarter.is_none_or(|quarter| (quarter.0 - pair[0].1).abs() > 2.0);
            playing += 1;
            sure += u32::from(row.confidence > 0.9);
            wrong += u32::from(row.confidence > 0.9 && is_off);
        }
    }
    assert!(sure * 10 > playing * 8 && wrong * 100 <= sure, "{wrong} of {sure} of {playing}");
}
