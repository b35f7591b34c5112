//! The swap policy.

use super::{Severity, WORK_HOURS};

section! {
    /// When and how turbines exchange berths.
    pub struct Swaps {
        /// What makes the operator consider a swap.
        trigger: Trigger = Trigger::Never;
        /// Who chooses the partner.
        controller: Controller = Controller::Central;
        /// How far it looks: links for a local controller, rows either side for the central one.
        reach: Reach = Reach::All, in 1.0..=5_000.0;
        /// With both controllers, the central choice wins if it is at least this many times better.
        central_advantage: f64 = 2.0, in 0.0..=1_000.0;
        /// The class of vessel that a swap takes, or a capability that a class has.
        needs: String = "tug".to_owned();
        /// How many of them work together.
        tugs: u32 = 1, in 1.0..=20.0;
        /// Work to disconnect one turbine.
        disconnect_h: f64 = 4.0, in WORK_HOURS;
        /// Work to reconnect one turbine.
        reconnect_h: f64 = 4.0, in WORK_HOURS;
        /// The working days that the controller allows for when it prices a swap.
        expected_days: f64 = 2.0, in 0.0..=1_000.0;
        /// Other turbines that stop while a swap is under way.
        stopped_neighbours: Neighbours = Neighbours::Nobody, in 0.0..=1_000.0;
    }
}

choice! {
    /// What makes the operator consider a swap.
    #[derive(Copy)]
    pub enum Trigger {
        /// Nothing does.
        Never,
        /// A part degrades before a major replacement.
        BeforeReplacement,
        /// A part degrades before a major repair or a major replacement.
        BeforeMajor,
        /// The same, and also when such a repair or replacement has been done.
        BeforeAndAfterMajor,
    }
}

choice! {
    /// Who chooses the partner.
    #[derive(Copy)]
    pub enum Controller {
        /// The hub, which sees whole rows.
        Central,
        /// The turbine, which sees along the links between neighbours.
        Local,
        /// Both.
        Both,
    }
}

choice! {
    /// How far a controller looks.
    #[derive(Copy)]
    pub enum Reach {
        /// At every berth.
        All,
        /// That many links or rows away, as in `Within(2)`.
        Within(u32),
    }
}

choice! {
    /// The turbines round a berth that stop for work at it.
    #[derive(Copy)]
    pub enum Neighbours {
        /// No others.
        Nobody,
        /// Those one link away: on a grid, the four orthogonal neighbours.
        Linked,
        /// Those within that many rotor diameters, as in `Within(6.5)`.
        Within(f64),
    }
}

impl Trigger {
    /// Whether the degradation of a part of this severity triggers.
    pub fn before(self, severity: Severity) -> bool {
        match self {
            Self::Never => false,
            Self::BeforeReplacement => severity == Severity::Replacement,
            Self::BeforeMajor | Self::BeforeAndAfterMajor => severity != Severity::Minor,
        }
    }

    /// Whether the repair of a part of this severity triggers.
    pub fn after(self, severity: Severity) -> bool {
        self == Self::BeforeAndAfterMajor && severity != Severity::Minor
    }
}
