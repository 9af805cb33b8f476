use super::*;
use egui::vec2;

fn editing() -> User {
    let mut user = User::with_the_example();
    user.click("Marks");
    user
}

#[test]
fn adds_moves_and_deletes_a_page_turn_and_undoes_each() {
    let mut user = editing();
    let mut stages = vec![user.turns()];
    user.enter("Bar of page turn 1", "19");
    stages.push(user.turns());
    user.enter("Beat of page turn 1", "3");
    assert_eq!(user.turns(), [(19, 3)]);
    stages.push(user.turns());
    user.click("Add a page turn");
    assert_eq!(user.turns(), [(2, 1), (1, 1), (2, 1), (19, 3)]);
    stages.push(user.turns());
    user.click("Delete page turn 2");
    for stage in stages.iter().rev() {
        assert_ne!(&user.turns(), stage);
        user.click("Undo");
        assert_eq!(&user.turns(), stage);
    }
    user.click("Redo");
    assert_eq!(user.turns(), [(19, 1)]);
    user.click("Revert the page turns");
    assert_eq!(user.turns(), [(21, 1)]);
}

#[test]
fn a_place_that_the_score_lacks_is_refused_in_words() {
    let mut user = editing();
    for (field, typed, cause) in [
        ("Bar of page turn 1", "99", "the score has no bar 99"),
        ("Bar of page turn 1", "x", "a bar is a whole number"),
        ("Beat of page turn 1", "5", "bar 21 has no beat 5"),
        ("Pass of cue 1", "3", "bar 1 has no pass 3"),
    ] {
        user.enter(field, typed);
        assert!(user.sees(cause), "{cause}");
        assert_eq!(user.turns(), [(21, 1)]);
    }
}

#[test]
fn drags_a_cue_along_the_roll_and_adds_one_from_its_menu() {
    let mut user = User::with_the_example();
    let from = user.screen.get_by_label("A, a cue").rect().center();
    let to = from + vec2(6.0 * 34.0, 0.0);
    user.screen.hover_at(from);
    user.screen.drag_at(from);
    user.screen.hover_at(from.lerp(to, 0.5));
    user.screen.hover_at(to);
    user.screen.drop_at(to);
    user.settle();
    assert!(user.has_cue("A", 3) && !user.has_cue("A", 1));

    user.click_at(to + vec2(3.5 * 34.0, 200.0), egui::PointerButton::Secondary);
    user.click("Add a cue here");
    assert!(user.has_cue("Bar 4", 4) && user.sees("Name of cue 2"));
}

#[test]
fn a_mark_that_is_added_past_the_end_goes_on_the_last_beat() {
    let mut user = User::with_the_example();
    user.enter("Start bar", "32");
    let roll = user.screen.get_by_label("Piano roll").rect();
    user.click_at(roll.right_center() - vec2(200.0, 0.0), egui::PointerButton::Secondary);
    user.click("Add a page turn here");
    assert_eq!(user.turns(), [(21, 1), (32, 3)]);
}

#[test]
fn exports_without_replacing_unasked_and_imports_again() {
    let (mut user, folder) = (editing(), tempfile::tempdir().unwrap());
    let path = folder.path().join("mine.volti.toml");
    std::fs::write(&path, "pages = [99]").unwrap();
    user.write("Path of a marks file", path.to_str().unwrap());
    user.click("Import");
    assert!(user.sees("mine.volti.toml: line 1: the score has no bar 99"));
    user.enter("Bar of page turn 1", "25");
    user.click("Export");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "pages = [99]");
    user.click("Replace the file");
    user.click("Undo");
    assert_eq!(user.turns(), [(21, 1)]);
    user.click("Import");
    assert_eq!(user.turns(), [(25, 1)]);
    assert!(user.has_cue("A", 1));
}
