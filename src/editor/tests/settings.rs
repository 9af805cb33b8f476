use super::*;
use crate::follow::Mode;
use crate::show::Signal;
use std::net::UdpSocket;

fn setting(fold: &str) -> User {
    let mut user = User::with_the_example();
    user.click("Settings");
    user.click(fold);
    user
}

#[test]
fn looking_at_every_fold_changes_nothing() {
    let mut user = setting("Following");
    for fold in
        ["Page turns and cues", "Music stand", "MIDI", "OSC", "USB relay", "Alignment files"]
    {
        user.click(fold);
    }
    assert!(user.sees("Write alignment now"));
    assert_eq!(user.engine.status().setup, Arc::default());
    assert_eq!(user.engine.status().problem, None);
}

#[test]
fn sets_parameters_and_midi_messages() {
    let mut user = setting("Following");
    user.click("Practice");
    assert_eq!(user.inputs.controls().settings.mode, Mode::Practice);
    user.click("MIDI");
    user.click("Turn forward: message");
    user.click("Program");
    user.enter("Turn forward: number", "7");
    user.click("Confidence");
    let setup = user.engine.status().setup;
    assert_eq!((setup.midi.forward, setup.cc_map.confidence), (Signal::Program(7), None));
}

#[test]
fn an_address_counts_when_typing_ends_and_the_test_button_reaches_it() {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
    let address = socket.local_addr().unwrap().to_string();
    let mut user = setting("OSC");
    for (typed, key) in [("127.0.0.1:1", Key::Escape), (&address, Key::Enter)] {
        user.write("OSC receiver", typed);
        assert_eq!(user.engine.status().setup, Arc::default());
        user.press(key);
    }
    assert_eq!(user.engine.status().setup.network.osc.address, address);

    user.click("Send OSC");
    let _feed = user.engine.start(RATE).unwrap();
    user.click("Test forward");
    let mut packet = [0; 64];
    socket.recv(&mut packet).unwrap();
    assert!(packet.starts_with(b"/volti/turn/forward"));
}
