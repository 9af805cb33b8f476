//! `volti align` and `volti eval`.

use super::{FLAC, Folder, OGG, SCORE};
use std::fs;

const TRUTH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/example.tsv");

fn metric(folder: &Folder, args: &[&str], name: &str) -> f64 {
    let json = folder.output(&[&["eval", "--json"], args].concat());
    serde_json::from_str::<serde_json::Value>(&json).unwrap()[name].as_f64().unwrap()
}

#[test]
fn eval_finds_the_aligner_more_exact_than_the_follower_in_every_format() {
    let folder = Folder::new();
    folder.write("live.csv", folder.output(&["follow", SCORE, OGG]).as_bytes());
    folder
        .write("live.txt", folder.output(&["follow", SCORE, OGG, "--format", "mirex"]).as_bytes());
    for name in ["take.json", "take.reference.txt"] {
        folder.output(&["align", SCORE, OGG, "-o", name]);
    }
    let error =
        |result| metric(&folder, &[result, TRUTH, "--score", SCORE], "mean_absolute_error_ms");
    assert!(
        error("take.json") < 8.0 && error("take.reference.txt") < 12.0 && error("live.csv") > 8.0
    );
    let lee = ["live.txt", "take.reference.txt"];
    assert!(metric(&folder, &lee, "precision_rate") > 0.95);
    assert!((5.0..60.0).contains(&metric(&folder, &lee, "mean_latency_ms")));
    assert!(folder.output(&["eval", "take.json", TRUTH]).contains("Precision rate"));
    folder.assert_refuses(&["eval", "live.txt", TRUTH], "--score");
    folder.assert_refuses(&["eval", TRUTH, "live.csv"], "name the result first");
}

#[test]
fn aligns_its_own_midi_file_note_by_note() {
    let folder = Folder::new();
    folder.output(&["align", SCORE, OGG, "-o", "take.mid"]);
    // Marks belong to a score, even where a performance has the same name.
    folder.write("take.volti.toml", b"pages = [900]");
    folder.write("take.csv", folder.output(&["align", SCORE, "take.mid"]).as_bytes());
    assert!(metric(&folder, &["take.csv", TRUTH], "precision_rate") > 0.99);
}

#[test]
fn one_bad_file_does_not_stop_the_rest_and_nothing_is_replaced() {
    let folder = Folder::new();
    folder.write("bad.wav", b"");
    folder.write_wav("silent.wav", 8000, &[0.0; 8000]);
    let (code, _, messages) =
        folder.run(&["align", SCORE, FLAC, "bad.wav", "silent.wav", FLAC, "-o", "out"]);
    assert_eq!(code, Some(1));
    for expected in ["bad.wav: the file is empty", "silent.wav: nothing of the score", "2 of 4"] {
        assert!(messages.contains(expected), "{messages}");
    }
    let printed = folder.output(&["align", SCORE, FLAC]);
    assert!(printed.starts_with("time_s,quarter,bar,beat,pitches,confidence\n1.5"), "{printed}");
    for name in ["out/opening.csv", "out/opening-2.csv"] {
        assert_eq!(fs::read_to_string(folder.0.path().join(name)).unwrap(), printed);
    }
}

#[test]
fn will_not_write_over_a_recording_or_into_nowhere() {
    let folder = Folder::new();
    folder.write("take.flac", &fs::read(FLAC).unwrap());
    folder.assert_refuses(&["align", SCORE, "take.flac", "-o", "./take.flac"], "this is an input");
    folder
        .assert_refuses(&["align", SCORE, FLAC, "-o", "nowhere/a.csv"], "a.csv: cannot be written");
}

#[test]
fn naming_the_score_changes_nothing_for_two_files_in_quarters() {
    let folder = Folder::new();
    // At this tempo, a follower that waits for an onset is less than a millisecond short of it.
    let score = fs::read_to_string(SCORE).unwrap().replace("tempo=\"132\"", "tempo=\"400\"");
    folder.write("presto.xml", score.as_bytes());
    folder.write("live.csv", b"time_s,quarter,state\n1,0.995,following\n2,1,following");
    folder.write("truth.csv", b"time_s,quarter\n2,1");
    let args = ["live.csv", "truth.csv", "--score", "presto.xml"];
    assert_eq!(metric(&folder, &args, "largest_error_ms"), 0.0);
    folder.assert_refuses(&["eval", "lost.csv", "truth.csv"], "lost.csv: no such file");
}

#[test]
fn will_not_write_over_a_base_file_or_the_score_that_it_names() {
    let folder = Folder::new();
    folder.write("minuet.xml", &fs::read(SCORE).unwrap());
    folder.write("minuet.txt", b"$midi_file = minuet.xml");
    for (score, output) in [("minuet.txt", "minuet.xml"), ("minuet.xml", "minuet.txt")] {
        folder.assert_refuses(&["align", score, FLAC, "-o", output], "this is an input");
        folder.assert_refuses(&["preset", score, "-o", output], "this is an input");
    }
}
