use super::*;
use crate::AudioFile;
use std::path::Path;

#[test]
fn a_click_on_a_bar_starts_there() {
    let mut user = User::with_the_example();
    let roll = user.screen.get_by_label("Piano roll").rect();
    user.click_at(
        roll.left_center() + egui::vec2(16.0 + 13.5 * 34.0, 0.0),
        egui::PointerButton::Primary,
    );
    assert_eq!(user.inputs.controls().start_bar, 5);
    assert!(user.sees("Waiting at bar 5"));
    user.enter("Start bar", "77");
    assert!(user.sees("This score has no bar 77"));
    user.click("Follow");
    assert!(user.sees("Follow is off"));
}

#[test]
fn the_meter_names_no_audio_silence_and_clipping() {
    let mut user = User::new();
    let mut feed = user.engine.start(RATE).unwrap();
    assert!(user.sees("No audio"));
    for (level, words) in [(0.0, "No signal"), (0.1, "Input"), (-1.0, "Clipping")] {
        user.play(&mut feed, &[level; 64]);
        assert!(user.sees(words), "{words}");
    }
    user.screen.run_steps(70);
    assert!(user.sees("No audio"));
}

#[test]
fn follows_the_player_and_learns_a_turn_from_a_press() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/example.ogg");
    let (mut file, mut sound) = (AudioFile::open(&path).unwrap(), Vec::new());
    while sound.len() < 5 * file.sample_rate() as usize {
        sound.extend_from_slice(file.next_block().unwrap().unwrap());
    }
    let mut user = User::with_the_example();
    let mut setup = crate::engine::Setup::default();
    setup.export.formats.clear();
    user.engine.set_setup(setup);
    let mut feed = user.engine.start(file.sample_rate()).unwrap();
    user.click("Marks");
    user.click("Learn");
    user.play(&mut feed, &sound);
    let position = user.engine.status().reading.unwrap().position;
    assert!(position.bar > 1 && user.sees("Following"));
    assert!(user.sees(&format!("Bar {}", position.bar)));

    user.click("Next page");
    let is_noted = |_| {
        std::thread::sleep(Duration::from_millis(20));
        !user.engine.status().lesson.unwrap().turns.is_empty()
    };
    assert!((0..1500).any(is_noted));
    user.click("Finish");
    assert_eq!(user.turns()[0], (position.bar, position.beat as u32));
    assert!(user.score().timeline.turns[0].is_exact && !user.sees("Learning"));
}

#[test]
fn closing_the_window_ends_a_lesson_and_an_empty_one_changes_nothing() {
    let mut user = User::with_the_example();
    user.click("Marks");
    user.click("Learn");
    assert!(user.engine.status().lesson.is_some());
    nice_plug_egui::NiceEguiApp::editor_closed(user.screen.state_mut());
    assert!(user.engine.status().lesson.is_none());
    assert_eq!(user.turns(), [(21, 1)]);
}
