//! The ways of following that a user may choose.

use super::warp::{Refinements, Rehearsal};
use crate::signal::Instrument;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// `docs/methods.md` names the paper of each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    /// Volti's own: a beam of hypotheses over heard notes
    #[default]
    Beam,
    /// On-line time warping on onset features
    Dixon,
    /// The same with Arzt's refinements and the multi-matcher
    Arzt,
    /// Arzt and Widmer's any-time tracker
    Anytime,
    /// Romaní Picas's learned spectral patterns
    Nmf,
    /// Lee's warping on sliced constant-Q features
    Cqt,
    /// The same on bins of a plain spectrum
    CqtFft,
    /// Tapped beats, and no listening
    #[value(skip)]
    Conductor,
}

/// A method with what it may need. Only the warping methods use more than `method`.
#[derive(Clone, Default)]
pub(crate) struct Recipe {
    pub method: Method,
    pub refinements: Refinements,
    pub instrument: Instrument,
    /// An earlier take, to follow against in place of the synthesised score.
    pub rehearsal: Option<Arc<Rehearsal>>,
}
