//! The recording that is built in: a performance of the example score.

pub(crate) static RECORDING: &[u8] = include_bytes!("../../assets/example.ogg");

#[cfg(test)]
pub(crate) use decoded::{RATE, SOUND, TRUTH};

#[cfg(test)]
mod decoded {
    use crate::signal::AudioFile;
    use std::sync::LazyLock;

    pub(crate) const RATE: u32 = 44_100;

    pub(crate) static SOUND: LazyLock<Vec<f32>> = LazyLock::new(|| {
        let mut file = AudioFile::from_bytes("example", super::RECORDING).unwrap();
        std::iter::from_fn(|| Some(file.next_block().unwrap()?.to_vec())).flatten().collect()
    });

    /// Each onset in seconds and in quarters.
    pub(crate) static TRUTH: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
        let onset = |row: &str| {
            let mut cells = row.split('\t').map(|cell| cell.parse().unwrap());
            (cells.next().unwrap(), cells.next().unwrap())
        };
        include_str!("../../assets/example.tsv").lines().skip(1).map(onset).collect()
    });
}
