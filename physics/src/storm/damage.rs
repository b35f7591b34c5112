//! What a storm has broken.

use crate::anchors::AnchorPlan;

/// Something that can fail, by its index in the [`AnchorPlan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// An anchor.
    Anchor(usize),
    /// A line, which is lost if it breaks or if its anchor fails.
    Line(usize),
}

/// One step of a cascade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failure {
    /// What failed.
    pub item: Item,
    /// The place among the failures of the earlier one that led to it. The first has none.
    pub cause: Option<usize>,
}

/// The state of a farm's moorings. Reusing one for many storms saves allocating.
#[derive(Clone, Debug)]
pub struct Damage<'p> {
    plan: &'p AnchorPlan,
    failures: Vec<Failure>,
    /// For each berth, its state.
    pub(super) states: Vec<u8>,
    pub(super) is_vacant: Vec<bool>,
    /// The occupied berths that have lost a line, each with the first such loss.
    pub(super) hit: Vec<(usize, Option<usize>)>,
    pub(super) has_failed: Vec<bool>,
    pub(super) is_exposed: Vec<bool>,
    /// What has given way in the pass in hand.
    pub(super) giving_way: Vec<Failure>,
    pub(super) margin: f64,
    pub(super) close_calls: Vec<(usize, f64)>,
}

impl<'p> Damage<'p> {
    /// A sound farm, with a turbine at every berth.
    pub fn new(plan: &'p AnchorPlan) -> Self {
        Self {
            plan,
            failures: Vec::new(),
            states: vec![0; plan.berths()],
            is_vacant: vec![false; plan.berths()],
            hit: Vec::new(),
            has_failed: vec![false; plan.anchors.len()],
            is_exposed: vec![false; plan.anchors.len()],
            giving_way: Vec::new(),
            margin: 0.0,
            close_calls: Vec::new(),
        }
    }

    /// Makes storms note the anchors that would have failed with a factor lower by `margin`.
    pub fn noting_close_calls(self, margin: f64) -> Self {
        Self { margin, ..self }
    }

    /// Mends everything.
    pub fn clear(&mut self) {
        self.failures.clear();
        self.states.fill(0);
        self.hit.clear();
        self.has_failed.fill(false);
        self.is_exposed.fill(false);
        self.close_calls.clear();
    }

    /// Takes a berth's turbine away, and with it the load on its lines.
    pub fn vacate(&mut self, berth: usize) {
        self.is_vacant[berth] = true;
    }

    /// Counts what has failed so far as old damage, which the next storm finds there.
    pub fn age(&mut self) {
        self.failures.clear();
        self.hit.iter_mut().for_each(|(_, cause)| *cause = None);
    }

    /// Fails a line, or an anchor and so its lines, unless it has failed already.
    pub fn fail(&mut self, failure: Failure) {
        let (plan, place) = (self.plan, Some(self.failures.len()));
        match failure.item {
            Item::Anchor(anchor) if !self.has_failed[anchor] => {
                self.has_failed[anchor] = true;
                self.failures.push(failure);
                for &line in &plan.anchors[anchor].lines {
                    self.fail(Failure { item: Item::Line(line), cause: place });
                }
            }
            Item::Anchor(_) => {}
            Item::Line(line) => {
                let (berth, bit) = plan.berth_and_place(line);
                let before = self.states[berth];
                self.states[berth] |= 1 << bit;
                if self.states[berth] != before {
                    self.failures.push(failure);
                }
                if before == 0 && !self.is_vacant[berth] {
                    self.hit.push((berth, place));
                }
            }
        }
    }

    /// Every failure, each after its cause.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// The anchors that have failed.
    pub fn failed_anchors(&self) -> impl Iterator<Item = usize> {
        self.failures.iter().filter_map(|failure| match failure.item {
            Item::Anchor(anchor) => Some(anchor),
            Item::Line(_) => None,
        })
    }

    /// The lines that are lost, those of failed anchors included.
    pub fn lost_lines(&self) -> impl Iterator<Item = usize> {
        self.failures.iter().filter_map(|failure| match failure.item {
            Item::Line(line) => Some(line),
            Item::Anchor(_) => None,
        })
    }

    /// The berths whose turbines have lost a line.
    pub fn failed_berths(&self) -> impl ExactSizeIterator<Item = usize> {
        self.hit.iter().map(|&(berth, _)| berth)
    }

    /// The anchor that has failed, or that holds the line.
    pub fn anchor_at(&self, item: Item) -> usize {
        match item {
            Item::Anchor(anchor) => anchor,
            Item::Line(line) => self.plan.anchor_of[line],
        }
    }

    /// The failure with which a failure's cascade began.
    pub fn first_cause(&self, failure: Failure) -> Failure {
        failure.cause.map_or(failure, |cause| self.first_cause(self.failures[cause]))
    }

    /// Each load on an anchor that came within the margin of breaking it, with the overstrength
    /// factor at and below which it would have.
    pub fn close_calls(&self) -> &[(usize, f64)] {
        &self.close_calls
    }
}
