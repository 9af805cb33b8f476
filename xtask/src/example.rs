//! The example in `assets/`: its score, its recording, and where the player really was.

use anyhow::{Context, Result, bail, ensure};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use symphonia::core::codecs::audio::AudioDecoderOptions;
use symphonia::core::formats::TrackType;
use symphonia::core::formats::probe::Hint;
use symphonia::core::io::MediaSourceStream;

/// The path of the score.
pub fn score() -> PathBuf {
    asset("example.musicxml")
}

/// The path of the recording.
pub fn recording() -> PathBuf {
    asset("example.ogg")
}

fn asset(name: &str) -> PathBuf {
    crate::bundle::workspace().join("assets").join(name)
}

/// The recording with its known positions.
pub struct Performance {
    /// Samples a second.
    pub sample_rate: u32,
    /// The sound, in mono.
    pub samples: Vec<f32>,
    /// In the order of playing.
    pub onsets: Vec<Onset>,
}

/// A note or chord as it was played.
#[derive(Clone, Copy, Debug)]
pub struct Onset {
    /// When, in the recording.
    pub time_s: f64,
    /// Where, in the score with its repeat written out.
    pub quarter: f64,
    /// As printed.
    pub bar: u32,
    /// As printed.
    pub page: u32,
    /// How often the player has stopped and started again.
    pub passage: u32,
}

impl Performance {
    /// Reads and decodes it.
    pub fn load() -> Result<Self> {
        let failed = |path: &Path| format!("cannot read {}", path.display());
        let (sound, table) = (recording(), asset("example.tsv"));
        let (sample_rate, samples) = decode(&sound).with_context(|| failed(&sound))?;
        let onsets = read_onsets(&table).with_context(|| failed(&table))?;
        Ok(Self { sample_rate, samples, onsets })
    }

    /// The sample at a time in the recording.
    pub fn sample_at(&self, time_s: f64) -> usize {
        (time_s * f64::from(self.sample_rate)).round() as usize
    }

    /// The sound at another rate. Straight lines between samples will do for a piano.
    pub fn resampled(&self, sample_rate: u32) -> Vec<f32> {
        let step = f64::from(self.sample_rate) / f64::from(sample_rate);
        let at = |index: u32| {
            let place = f64::from(index) * step;
            let &[a, b] = self.samples.get(place as usize..)?.first_chunk()?;
            Some(a + (b - a) * place.fract() as f32)
        };
        (0..).map_while(at).collect()
    }

    /// The first onset of each bar, each time that it is played.
    pub fn downbeats(&self) -> Vec<Onset> {
        let same_bar = |a: &Onset, b: &Onset| (a.bar, a.passage) == (b.bar, b.passage);
        self.onsets.chunk_by(same_bar).map(|bar| bar[0]).collect()
    }
}

fn read_onsets(path: &Path) -> Result<Vec<Onset>> {
    let onset = |row: &str| {
        let [time_s, quarter, bar, page, passage] = row.split('\t').collect::<Vec<_>>()[..] else {
            bail!("`{row}` does not have five columns");
        };
        Ok(Onset {
            time_s: time_s.parse()?,
            quarter: quarter.parse()?,
            bar: bar.parse()?,
            page: page.parse()?,
            passage: passage.parse()?,
        })
    };
    fs::read_to_string(path)?.lines().skip(1).map(onset).collect()
}

fn decode(path: &Path) -> Result<(u32, Vec<f32>)> {
    let stream = MediaSourceStream::new(Box::new(File::open(path)?), Default::default());
    let probe = symphonia::default::get_probe();
    let mut reader = probe.probe(&Hint::new(), stream, Default::default(), Default::default())?;
    let track = reader.default_track(TrackType::Audio);
    let codec = track.and_then(|track| track.codec_params.as_ref()?.audio()).context("no sound")?;
    let sample_rate = codec.sample_rate.context("no sample rate")?;
    let options = AudioDecoderOptions::default().gapless(true);
    let mut decoder = symphonia::default::get_codecs().make_audio_decoder(codec, &options)?;
    let (mut samples, mut block) = (Vec::new(), Vec::<f32>::new());
    while let Some(packet) = reader.next_packet()? {
        let sound = decoder.decode(&packet)?;
        ensure!(sound.num_planes() == 1, "not mono");
        sound.copy_to_vec_interleaved(&mut block);
        samples.extend(&block);
    }
    Ok((sample_rate, samples))
}
