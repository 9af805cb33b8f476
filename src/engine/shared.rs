//! What outlives an activation: the score, the settings and the status.

use super::{contain, lock};
use crate::score::{Score, ScoreFile};
use crate::show::{CcMap, Reading};
use crate::time::Seconds;
use atomic_float::AtomicF64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard};

/// A score with the file it was read from.
pub(crate) struct Loaded {
    pub file: ScoreFile,
    pub score: Arc<Score>,
}

impl Loaded {
    pub fn parse(file: ScoreFile) -> Result<Arc<Self>, String> {
        let score = contain(|| file.parse())
            .map_err(|fault| format!("{}: {fault}", file.name))?
            .map_err(|error| error.to_string())?;
        Ok(Arc::new(Self { file, score: Arc::new(score) }))
    }
}

/// The engine at one moment.
#[derive(Clone, Default)]
pub(crate) struct Status {
    pub loaded: Option<Arc<Loaded>>,
    pub loading: bool,
    pub cc_map: CcMap,
    /// The latest, once audio has been heard with this score.
    pub reading: Option<Reading>,
    pub problem: Option<String>,
    pub rendering: bool,
    /// Audio that the follower fell too far behind to hear.
    pub dropped: Seconds,
    /// Panics that were caught.
    pub faults: u32,
}

#[derive(Default)]
pub(super) struct Shared {
    /// Never touched by the audio thread, whose part of the status is in the atomics below.
    status: Mutex<Status>,
    /// The number of the latest request for a score. Written with `status` locked.
    request: AtomicU64,
    /// Counts changes of the score and the CC map, for the follower thread to notice.
    pub changes: AtomicU64,
    /// Written by the audio thread.
    pub rendering: AtomicBool,
    /// Written by the audio thread.
    pub dropped_s: AtomicF64,
    /// Written by any thread.
    pub faults: AtomicU32,
    /// Makes the follower thread panic once.
    #[cfg(test)]
    pub sabotage: AtomicBool,
}

impl Shared {
    pub fn status(&self) -> MutexGuard<'_, Status> {
        lock(&self.status)
    }

    pub fn snapshot(&self) -> Status {
        Status {
            rendering: self.rendering.load(Relaxed),
            dropped: Seconds(self.dropped_s.load(Relaxed)),
            faults: self.faults.load(Relaxed),
            ..self.status().clone()
        }
    }

    /// Overtakes every earlier request, and returns the number to deliver with.
    pub fn request_score(&self) -> u64 {
        let mut status = self.status();
        status.loading = true;
        self.request.fetch_add(1, Relaxed) + 1
    }

    pub fn deliver_score(&self, request: u64, outcome: Result<Option<Arc<Loaded>>, String>) {
        let mut status = self.status();
        if request != self.request.load(Relaxed) {
            return;
        }
        status.loading = false;
        match outcome {
            Ok(loaded) => {
                (status.loaded, status.reading, status.problem) = (loaded, None, None);
                self.changes.fetch_add(1, Relaxed);
            }
            Err(problem) => status.problem = Some(problem),
        }
    }
}
