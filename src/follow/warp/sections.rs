//! The multi-matcher, section 4.3.2 of Arzt's thesis: at each mark, three matchers try going on,
//! repeating the last section, and leaving out the next.

use super::matcher::{Matcher, Rules};
use super::reference::Reference;
use super::{Place, Supervisor};
use crate::score::Score;
use std::sync::Arc;

/// The trial lasts for this many bars, and at least this many seconds of the score.
const TRIAL_BARS: usize = 4;
const TRIAL_S: f64 = 10.0;
/// A rival has to cost less than this share, so that equal sections leave the matcher where it is.
const MARGIN: f32 = 0.97;

pub(super) struct MultiMatcher {
    reference: Arc<Reference>,
    rules: Rules,
    /// The frame of each mark, and that at which its trial ends.
    marks: Vec<(usize, usize)>,
    next_mark: usize,
    main: Matcher,
    trial: Option<Trial>,
}

struct Trial {
    rivals: Vec<Matcher>,
    frames: usize,
    until: usize,
}

impl MultiMatcher {
    /// The marks are the score's sections, and both ends of its repeats and jumps.
    pub fn new(score: &Score, reference: Arc<Reference>, rules: Rules, first: usize) -> Self {
        let mut starts: Vec<_> =
            score.timeline.sections.iter().map(|section| section.start).collect();
        let leaps =
            score.bars.windows(2).filter(|pair| pair[1].printed_index != pair[0].printed_index + 1);
        let edges: Vec<usize> =
            leaps.flat_map(|pair| [pair[0].printed_index + 1, pair[1].printed_index]).collect();
        starts.extend(
            score.bars.iter().filter(|bar| edges.contains(&bar.printed_index)).map(|bar| bar.start),
        );
        let mut marks = vec![(0, 0)];
        marks.extend(starts.into_iter().map(|start| {
            let later = score
                .bars
                .get(score.bar_index_at(start) + TRIAL_BARS)
                .map_or(score.length(), |bar| bar.start);
            let frame = reference.frame_at(start);
            (
                frame,
                reference
                    .frame_at(later)
                    .max(frame + reference.frames_in(TRIAL_S))
                    .min(reference.len() - 1),
            )
        }));
        marks.sort_unstable();
        marks.dedup_by_key(|mark| mark.0);
        let next_mark = marks.partition_point(|mark| mark.0 <= first + super::RUN_UP);
        Self {
            main: Matcher::new(reference.clone(), rules, first),
            reference,
            rules,
            marks,
            next_mark,
            trial: None,
        }
    }
}

impl Supervisor for MultiMatcher {
    fn hear(&mut self, frame: &[f32]) -> Place {
        let place = self.main.hear(frame);
        if self.trial.is_none()
            && self.marks.get(self.next_mark).is_some_and(|mark| place.frame >= mark.0)
        {
            let others = [self.next_mark - 1, self.next_mark + 1]
                .into_iter()
                .filter_map(|index| self.marks.get(index));
            let rivals = others
                .map(|mark| Matcher::new(self.reference.clone(), self.rules, mark.0))
                .collect();
            self.trial = Some(Trial { rivals, frames: 0, until: self.marks[self.next_mark].1 });
        }
        if let Some(trial) = &mut self.trial {
            trial.rivals.iter_mut().for_each(|rival| rival.push(frame));
            trial.frames += 1;
        }
        let Some(Trial { rivals, frames, .. }) =
            self.trial.take_if(|trial| place.frame >= trial.until)
        else {
            return place;
        };
        let cost = |matcher: &Matcher| matcher.cost_over(frames);
        let best = rivals.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b)));
        if let Some(best) = best.filter(|best| cost(best) < MARGIN * cost(&self.main)) {
            self.main = best;
        }
        let place = self.main.place();
        self.next_mark = self.marks.partition_point(|mark| mark.0 <= place.frame);
        place
    }
}
