//! The swap policy.

use super::{FRACTION, Severity, WORK_HOURS};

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
        /// The campaigns that the trigger `Planned` holds.
        plan: SwapPlan = SwapPlan::default();
    }
}

section! {
    /// Campaigns of swaps that even out the fatigue projected to a horizon.
    pub struct SwapPlan {
        /// The years of operation with a campaign, counted from 1 and in rising order.
        years: Vec<u32> = Vec::new(), in 1.0..=500.0;
        /// A campaign opens on the first day of this month.
        first_month: u32 = 6, in 1.0..=12.0;
        /// It orders swaps for this many months, and gives up those that are left.
        months: u32 = 3, in 1.0..=12.0;
        /// The most swaps in one campaign. No turbine is in two.
        max_swaps: u32 = 16, in 1.0..=2_500.0;
        /// The most swaps that are on order together.
        at_once: u32 = 2, in 1.0..=2_500.0;
        /// Fatigue is projected to the end of this year of operation. `None` is the run's last.
        horizon_years: Option<u32> = None, in 1.0..=500.0;
        /// A swap must narrow the gap between its turbines' projected fatigue by this much.
        least_narrowing: f64 = 0.005, in FRACTION;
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
        /// The calendar, as `plan` sets it out. The hub then weighs every berth, whatever the
        /// `controller` and its `reach`.
        Planned,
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
            Self::Never | Self::Planned => false,
            Self::BeforeReplacement => severity == Severity::Replacement,
            Self::BeforeMajor | Self::BeforeAndAfterMajor => severity != Severity::Minor,
        }
    }

    /// Whether the repair of a part of this severity triggers.
    pub fn after(self, severity: Severity) -> bool {
        self == Self::BeforeAndAfterMajor && severity != Severity::Minor
    }
}
