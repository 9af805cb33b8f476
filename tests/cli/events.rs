//! `volti follow --events` and `volti relay`.

use super::{Folder, OGG, SCORE};

#[test]
fn prints_the_turns_and_cues_of_the_example() {
    let events = |options: &[&str]| {
        let csv = Folder::new().output(&[&["follow", SCORE, OGG, "--events"], options].concat());
        csv.lines().map(|row| row.split_once(',').unwrap().1).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(events(&[]), "event,value cue,A cue,A cue,B page,2 page,1 page,2 cue,C");
    assert!(events(&["--cue-after-jump"]).contains("page,2 cue,B page,1"));
}

#[test]
fn a_relay_that_is_not_there_is_named() {
    Folder::new()
        .assert_refuses(&["relay", "test", "--board", "Nonesuch"], "Nonesuch is not plugged in");
}
