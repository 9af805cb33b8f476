//! On-line time warping, after Dixon: sections 3.3.4 and 4.4 of Arzt, *Score Following with Dynamic
//! Time Warping: An Automatic Page-Turner*.
//!
//! A column is a frame of the performance, and a row one of the reference.

use super::distance::Frame;
use super::reference::Reference;
use super::{Place, Refinements};
use std::collections::VecDeque;
use std::sync::Arc;

/// How far back the backward-forward strategy goes, in turn, every second frame.
const BACKTRACKS: [usize; 5] = [10, 10, 10, 10, 50];
const BACKTRACK_RUN: usize = 3;
/// The tempo model looks at this many frames, every so many.
const TEMPO_FRAMES: usize = 150;
const TEMPO_EVERY: usize = 10;
/// The recent cost is taken over this many frames.
const STRAIN_FRAMES: usize = 100;

/// What one method asks of the core.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    /// What the local cost is multiplied by for a step in the reference, in the performance, and in both.
    pub weights: [f32; 3],
    /// Cells that are computed for a new row or column.
    pub width: usize,
    /// Steps that go straight along the diagonal at first.
    pub opening: usize,
    /// Most steps in a row in one direction.
    pub longest_run: usize,
    pub backtracks: bool,
    /// Whether the reference is stretched to the tempo of the last seconds.
    pub has_tempo_model: bool,
}

impl Rules {
    pub const DIXON: Self = Self {
        weights: [1.0, 1.0, 2.0],
        width: 500,
        opening: 50,
        longest_run: 3,
        backtracks: false,
        has_tempo_model: false,
    };
    /// Lee halves the step in the reference. Here that runs ahead of a player, so all are equal.
    pub const LEE: Self = Self { weights: [1.0; 3], opening: 3, ..Self::DIXON };

    pub fn arzt(refinements: Refinements) -> Self {
        let straight = if refinements.cheaper_diagonals { 1.3 } else { 1.0 };
        let backtracks = refinements.backward_forward;
        Self {
            weights: [straight, straight, 2.0],
            longest_run: if backtracks { 6 } else { 3 },
            backtracks,
            ..Self::DIXON
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Row,
    Column,
    Both,
}

#[derive(Clone, Copy)]
struct Cell {
    cost: f64,
    came_by: Step,
}

struct Column {
    frame: Frame,
    first_row: usize,
    cells: Vec<Cell>,
}

struct Row {
    frame: Frame,
    /// Where in the reference it is from.
    source: f64,
}

/// The end of a forward path.
#[derive(Clone, Copy)]
struct Head {
    column: usize,
    row: usize,
    last_step: Step,
    run: usize,
}

pub(super) struct Matcher {
    reference: Arc<Reference>,
    rules: Rules,
    /// The last `width` columns, and the last rows, with the number of the first of each.
    columns: VecDeque<Column>,
    first_column: usize,
    rows: VecDeque<Row>,
    first_row: usize,
    head: Head,
    /// Frames of the reference for each row.
    tempo: f64,
}

impl Matcher {
    pub fn new(reference: Arc<Reference>, rules: Rules, first_frame: usize) -> Self {
        let row = Row {
            frame: reference.distance.prepare(reference.frame(first_frame)),
            source: first_frame as f64,
        };
        let head = Head { column: 0, row: 0, last_step: Step::Both, run: 0 };
        Self {
            reference,
            rules,
            columns: VecDeque::new(),
            first_column: 0,
            rows: [row].into(),
            first_row: 0,
            head,
            tempo: 1.0,
        }
    }

    pub fn push(&mut self, frame: &[f32]) {
        self.add_column(self.reference.distance.prepare(frame));
        self.head = self.forward(self.head, self.rules.longest_run);
        let now = self.head.column;
        if self.rules.backtracks && now > self.rules.opening && now.is_multiple_of(2) {
            let (column, row) = self.backward(BACKTRACKS[now / 2 % BACKTRACKS.len()]);
            let head =
                self.forward(Head { column, row, last_step: Step::Both, run: 0 }, BACKTRACK_RUN);
            (self.head.column, self.head.row) = (head.column, head.row);
        }
        if self.rules.has_tempo_model && now >= TEMPO_FRAMES && now.is_multiple_of(TEMPO_EVERY) {
            let (column, row) = self.backward(TEMPO_FRAMES);
            let tempo = (self.row(self.head.row).source - self.row(row).source)
                / (now - column).max(1) as f64;
            self.tempo = tempo.clamp(0.4, 2.5);
        }
    }

    pub fn place(&self) -> Place {
        Place {
            frame: self.row(self.head.row).source as usize,
            strain: self.cost_over(STRAIN_FRAMES) / self.reference.distance.largest(),
        }
    }

    /// The cost a step of the best path over its last frames.
    pub fn cost_over(&self, frames: usize) -> f32 {
        let (Head { column, row, .. }, from) = (self.head, self.backward(frames));
        let cost = self.cost(column, row) - self.cost(from.0, from.1);
        let mean = cost / (column + row - from.0 - from.1).max(1) as f64;
        if mean.is_finite() { mean as f32 } else { self.reference.distance.largest() }
    }

    fn row(&self, row: usize) -> &Row {
        &self.rows[row.saturating_sub(self.first_row)]
    }

    fn cell(&self, column: usize, row: usize) -> Option<&Cell> {
        let column = self.columns.get(column.checked_sub(self.first_column)?)?;
        column.cells.get(row.checked_sub(column.first_row)?)
    }

    fn cost(&self, column: usize, row: usize) -> f64 {
        self.cell(column, row).map_or(f64::INFINITY, |cell| cell.cost)
    }

    /// Computes the next cell of a column.
    fn extend(&mut self, index: usize) {
        let own = &self.columns[index];
        let row = own.first_row + own.cells.len();
        let distance = self.reference.distance.between(&own.frame, &self.row(row).frame);
        let left = index.checked_sub(1).map(|left| &self.columns[left]);
        let at = |row: Option<usize>| {
            left.and_then(|left| left.cells.get(row?.checked_sub(left.first_row)?))
        };
        let ways = [
            (own.cells.last(), Step::Row),
            (at(Some(row)), Step::Column),
            (at(row.checked_sub(1)), Step::Both),
        ];
        let is_origin = self.first_column + index + row == 0;
        let mut best = Cell {
            cost: if is_origin { distance.into() } else { f64::INFINITY },
            came_by: Step::Both,
        };
        for ((before, came_by), weight) in ways.into_iter().zip(self.rules.weights) {
            let cost =
                before.map_or(f64::INFINITY, |cell| cell.cost + f64::from(weight * distance));
            if cost <= best.cost {
                best = Cell { cost, came_by };
            }
        }
        self.columns[index].cells.push(best);
    }

    fn add_column(&mut self, frame: Frame) {
        let mut cells = Vec::new();
        if self.columns.len() == self.rules.width {
            cells = self.columns.pop_front().map_or(cells, |oldest| oldest.cells);
            cells.clear();
            self.first_column += 1;
        }
        self.columns.push_back(Column { frame, first_row: self.first_row, cells });
        (0..self.rows.len()).for_each(|_| self.extend(self.columns.len() - 1));
    }

    fn add_row(&mut self) {
        let last = self.rows[self.rows.len() - 1].source;
        let source = last + self.tempo;
        let frame = |index: usize| self.reference.frame(index);
        let mut values = frame(source as usize).to_vec();
        if source as usize == last as usize {
            // A frame that is put in must not repeat an onset.
            values
                .iter_mut()
                .zip(frame(source as usize + 1))
                .for_each(|(value, next)| *value = value.min(*next));
        }
        for merged in last as usize + 1..source as usize {
            values
                .iter_mut()
                .zip(frame(merged))
                .for_each(|(value, other)| *value = value.max(*other));
        }
        self.rows.push_back(Row { frame: self.reference.distance.prepare(&values), source });
        (0..self.columns.len()).for_each(|index| self.extend(index));
        if self.rows.len() > self.rules.width {
            self.rows.pop_front();
            self.first_row += 1;
        }
    }

    /// Goes on from `head` until the next step needs a frame that has not come yet.
    fn forward(&mut self, mut head: Head, longest_run: usize) -> Head {
        let last_column = self.first_column + self.columns.len() - 1;
        loop {
            let step = self.choose(&head, longest_run);
            if step != Step::Row && head.column == last_column {
                return head;
            }
            head.column += usize::from(step != Step::Row);
            head.row += usize::from(step != Step::Column);
            head.run = if step == head.last_step { head.run + 1 } else { 1 };
            head.last_step = step;
            if head.row == self.first_row + self.rows.len() {
                self.add_row();
            }
        }
    }

    /// Towards the cheapest cell of the head's row and column.
    fn choose(&self, head: &Head, longest_run: usize) -> Step {
        let Head { column, row, last_step, run } = *head;
        if self.row(row).source as usize + 1 >= self.reference.len() {
            return Step::Column;
        } else if column < self.rules.opening {
            return Step::Both;
        } else if run >= longest_run && last_step != Step::Both {
            return if last_step == Step::Row { Step::Column } else { Step::Row };
        }
        // Compares cost over length without dividing.
        let length = |column: usize, row: usize| (column + row + 1) as f64;
        let (cost, own) = (self.cost(column, row), &self.columns[column - self.first_column]);
        let mut best = (cost, length(column, row), Step::Both);
        let mut offer = |cost: f64, length: f64, step| {
            if cost * best.1 < best.0 * length {
                best = (cost, length, step);
            }
        };
        for (earlier, index) in self.columns.iter().zip(self.first_column..column) {
            if let Some(cell) = earlier.cells.get(row.wrapping_sub(earlier.first_row)) {
                offer(cell.cost, length(index, row), Step::Row);
            }
        }
        own.cells
            .iter()
            .zip(own.first_row..row)
            .for_each(|(cell, index)| offer(cell.cost, length(column, index), Step::Column));
        best.2
    }

    /// Where the best path to the head was, this many frames ago.
    fn backward(&self, frames: usize) -> (usize, usize) {
        let mut at = (self.head.column, self.head.row);
        while at.0 + frames > self.head.column {
            let before = self.cell(at.0, at.1).and_then(|Cell { came_by, .. }| {
                Some((
                    at.0.checked_sub((*came_by != Step::Row).into())?,
                    at.1.checked_sub((*came_by != Step::Column).into())?,
                ))
            });
            match before
                .filter(|&(column, row)| row >= self.first_row && self.cell(column, row).is_some())
            {
                Some(before) => at = before,
                None => break,
            }
        }
        at
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::follow::{Method, Recipe};

    #[test]
    fn its_costs_are_those_of_plain_time_warping() {
        let mut score = crate::score::example().parse().unwrap();
        score.notes.truncate(12);
        let reference = Arc::new(Reference::new(
            &score,
            &Recipe { method: Method::Dixon, ..Recipe::default() },
            0,
        ));
        let (rules, distance) = (Rules::arzt(Refinements::default()), reference.distance);
        let mut matcher = Matcher::new(reference.clone(), rules, 0);
        let played = |column: usize| reference.frame(column * 3 / 4);
        (0..90).for_each(|column| matcher.push(played(column)));
        assert!(matcher.place().frame.abs_diff(67) <= 3, "{}", matcher.place().frame);

        let mut plain = vec![vec![f64::INFINITY; matcher.rows.len() + 1]; 91];
        for (t, j) in (1..=90).flat_map(|t| (1..=matcher.rows.len()).map(move |j| (t, j))) {
            let d = f64::from(distance.between(
                &distance.prepare(played(t - 1)),
                &distance.prepare(reference.frame(j - 1)),
            ));
            let best =
                (plain[t][j - 1].min(plain[t - 1][j]) + 1.3 * d).min(plain[t - 1][j - 1] + 2.0 * d);
            plain[t][j] = if t + j == 2 { d } else { best };
            assert!((matcher.cost(t - 1, j - 1) - plain[t][j]).abs() < 1e-3, "{t}, {j}");
        }
    }
}
