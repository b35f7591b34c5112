//! Survival storms: their loads on the moorings, and what the damage takes to mend.

use indexmap::IndexMap;
use windmoor_physics::rounding::rounded;
use windmoor_physics::storm::MAX_LINES;

use super::{FRACTION, Instant, MONEY, WORK_HOURS};
use crate::notation::Bounds;

const STRENGTH_KN: Bounds = 1.0..=1e7;
const LINE_NUMBER: Bounds = 1.0..=MAX_LINES as f64;
const COST_FACTOR: Bounds = 0.0..=100.0;
/// The range of an anchor's overstrength factor.
pub const OVERSTRENGTH: Bounds = 0.01..=100.0;

section! {
    /// Storms that can break lines and anchors. They come from `moorings.bearing_deg`.
    pub struct Storms {
        /// Whether to compute as the paper means to, or as its authors' program does.
        behaviour: Behaviour = Behaviour::Corrected;
        /// In a run, storms come at random with this mean interval.
        return_period_years: Option<f64> = None, in 0.01..=1e6;
        /// In a run, storms also come at these times.
        dates: Vec<Instant> = Vec::new();
        /// In a run, the weather from the moment that a storm strikes.
        weather: StormWeather = StormWeather::default();
        /// What a line can bear.
        lines: LineStrength;
        /// What an anchor can bear.
        anchors: AnchorStrength;
        /// The loads for each state of a berth. A state has a digit for each line, which is 1 if
        /// that line is lost: "000" is intact. The state with no line left needs no entry.
        loads: IndexMap<String, StateTable>;
        /// A factor on every load.
        load_factor: f64 = 1.0, in 0.001..=1_000.0;
        /// What repairs cost.
        costs: StormCosts;
        /// How long they take, and which vessels do them in a run.
        repairs: StormRepairs = StormRepairs::default();
        /// Variations on the costs, by name.
        profiles: IndexMap<String, Profile> = IndexMap::new();
        /// The one of them that is in force.
        profile: Option<String> = None;
        /// The designs among which `optimize anchors` chooses.
        search: AnchorSearch = AnchorSearch::default();
    }
}

choice! {
    /// How storms are computed.
    pub enum Behaviour {
        /// As Devin et al. describe it.
        Corrected,
        /// With the departures of their program, which made the published figures.
        Published(Departures),
    }
}

section! {
    /// Where the authors' program departs from their paper. Each can be turned off by itself.
    pub struct Departures {
        /// Q1: a storm has two passes, so a sound farm is loaded twice and a cascade is cut short.
        two_passes: bool = true;
        /// Q2: in the demand on an exposed anchor, lines and events change places.
        transposed_tensions: bool = true;
        /// Q3: the farm's lost power is multiplied by the number of strings that have lost any.
        outage_times_strings: bool = true;
        /// Q4: disposal and the quay are paid once in every storm, whatever fails.
        flat_charges: bool = true;
        /// Q5: this stands in for `costs.quay_parts`.
        quay_parts: Option<f64> = Some(10_200.0), in MONEY;
        /// Q6: this stands in for `repairs.cable_m_per_day`.
        cable_m_per_day: Option<f64> = Some(115_200.0), in 1.0..=1e6;
        /// Q9: the reliability index counts only anchors, and takes a berth's as independent.
        index_of_anchors: bool = true;
        /// Q10: a sound anchor whose line breaks is kept.
        keeps_sound_anchors: bool = true;
    }
}

section! {
    /// The weather in a storm, which stops turbines and vessels like any other.
    pub struct StormWeather {
        /// How long it lasts.
        hours: u32 = 24, in 0.0..=1_000.0;
        /// The wind speed at hub height.
        wind_m_s: f64 = 45.0, in 0.0..=100.0;
        /// The significant wave height.
        wave_m: f64 = 12.0, in 0.0..=50.0;
    }
}

section! {
    /// The lognormal capacity of each segment of a line, drawn anew for each storm.
    pub struct LineStrength {
        /// Its mean.
        mean_kn: f64, in STRENGTH_KN;
        /// Its coefficient of variation.
        variation: f64 = 0.1, in FRACTION;
    }
}

section! {
    /// The lognormal capacity of an anchor, drawn anew for each storm.
    pub struct AnchorStrength {
        /// Its mean with an overstrength factor of 1.
        mean_kn: f64, in STRENGTH_KN;
        /// Its coefficient of variation.
        variation: f64 = 0.2, in FRACTION;
        /// The share of it that torsion leaves once a berth that it holds has lost a line.
        torsion_factor: f64 = 0.8, in 0.01..=1.0;
        /// The design: one overstrength factor for all the anchors, or one for each.
        factors: Vec<f64> = vec![1.0], in OVERSTRENGTH;
        /// The pile's length. These defaults are those of ABS for suction piles in very soft clay.
        length_m: PowerLaw = PowerLaw { c: 1.1161, d: 0.3442 };
        /// Its diameter.
        diameter_m: PowerLaw = PowerLaw { c: 0.3095, d: 0.2798 };
        /// Its wall.
        wall_mm: PowerLaw = PowerLaw { c: 2.058, d: 0.2803 };
        /// The density of its steel.
        density_kg_m3: f64 = 7_850.0, in 1.0..=30_000.0;
    }
}

section! {
    /// A size that is c S^d for a mean capacity S in kN.
    pub struct PowerLaw as row {
        /// The coefficient.
        c: f64, in 1e-6..=1e3;
        /// The exponent.
        d: f64, in 0.0..=2.0;
    }
}

section! {
    /// The loads on a berth in one state.
    pub struct StateTable {
        /// The platform's drift downwind.
        downwind_m: f64 = 0.0, in -1e4..=1e4;
        /// Its drift to the side of its last line.
        sideways_m: f64 = 0.0, in -1e4..=1e4;
        /// One entry for each line that is left.
        lines: Vec<LineLoads>;
    }
}

section! {
    /// The loads on one line.
    pub struct LineLoads {
        /// Its number. Line 1 is to windward, and the others follow clockwise.
        line: u32, in LINE_NUMBER;
        /// The peak tension in each of its segments.
        segments: Vec<LogLoad>;
        /// Its tension at the anchor when line 1 of its berth peaks, when line 2 does, and so on.
        at_anchor: Vec<AnchorLoad>;
    }
}

section! {
    /// A lognormal tension.
    pub struct LogLoad as row {
        /// The mean of the logarithm of the tension in newtons.
        mu: f64, in -30.0..=30.0;
        /// The standard deviation of that logarithm.
        sigma: f64, in 0.0..=5.0;
    }
}

section! {
    /// A normally distributed tension.
    pub struct NormalLoad as row {
        /// Its mean.
        mean_n: f64, in 0.0..=1e12;
        /// Its standard deviation.
        deviation_n: f64, in 0.0..=1e12;
    }
}

choice! {
    /// The distribution of a tension at an anchor.
    pub enum AnchorLoad {
        /// There is none.
        Slack,
        /// Normal.
        Normal(NormalLoad),
        /// Lognormal.
        Lognormal(LogLoad),
    }
}

section! {
    /// What repairs cost. A run bills its own vessels, crews and lost output in place of the sums
    /// that are marked as estimates.
    pub struct StormCosts {
        /// An anchor's steel.
        steel_per_t: f64, in MONEY;
        /// A new line.
        line: f64, in MONEY;
        /// Estimate: vessels and labour to lay one anchor.
        anchor_laying: f64, in MONEY;
        /// Removing an old anchor.
        anchor_removal: f64, in MONEY;
        /// Disposing of all the old anchors of one storm.
        disposal: f64, in MONEY;
        /// A failed turbine's new cable.
        cable_per_m: f64, in MONEY;
        /// Estimate: laying it.
        cable_laying_per_m: f64, in MONEY;
        /// Estimate: towing a turbine in and out.
        towing: f64, in MONEY;
        /// Its parts at the quay.
        quay_parts: f64, in MONEY;
        /// Estimate: the labour on it there.
        quay_labour: f64, in MONEY;
        /// Estimate: the share of their rated power that stopped turbines would have given.
        capacity_factor: f64, in FRACTION;
        /// Estimate: the added cost counts this many storms. The paper counts one as certain; the
        /// farm's years over the return period would give the expected cost.
        storms_counted: f64 = 1.0, in 0.0..=1e4;
    }
}

section! {
    /// How long repairs take, and who does them. A run uses its own voyages and weather in place of
    /// what is marked as an estimate. Both take `port.reconnect_h`.
    pub struct StormRepairs {
        /// Estimate: sailing out to the farm.
        sail_h: f64 = 3.0, in WORK_HOURS;
        /// Estimate: a tow, either way.
        tow_h: f64 = 10.0, in WORK_HOURS;
        /// Work to replace an anchor and its lines.
        anchor_h: f64 = 14.0, in WORK_HOURS;
        /// Work on a turbine at the quay.
        quay_h: f64 = 168.0, in WORK_HOURS;
        /// The length of a failed turbine's new cable. `None` takes twice `moorings.radius_m`.
        cable_m: Option<f64> = None, in 0.0..=1e5;
        /// The speed at which it is laid.
        cable_m_per_day: f64 = 400.0, in 1.0..=1e6;
        /// Estimate: work at sea is done in shifts of this length.
        shift_h: f64 = 12.0, in 1.0..=1_000.0;
        /// Estimate: the probability that a shift starts without waiting for the weather.
        no_delay_probability: f64 = 1.0, in FRACTION;
        /// Estimate: the lengths of the waits when it does not.
        delays: Vec<DelayRow> = Vec::new();
        /// The class of vessel that tows in a run, or a capability that a class has.
        tug: String = "tug".to_owned();
        /// The one that replaces anchors and lines.
        anchor_handler: String = "anchor handler".to_owned();
        /// The one that lays cables.
        cable_vessel: String = "cable vessel".to_owned();
        /// The priority of these jobs.
        priority: u32 = 100, in 0.0..=1e6;
    }
}

section! {
    /// One bar of a histogram of waits.
    pub struct DelayRow as row {
        /// The wait.
        delay_h: f64, in WORK_HOURS;
        /// How often it was seen.
        count: f64, in 0.0..=1e9;
    }
}

section! {
    /// A variation on the costs.
    pub struct Profile {
        /// The factor on laying, removing and disposing of anchors.
        mooring_work: f64 = 1.0, in COST_FACTOR;
        /// The factor on the quay's parts, labour and time, and on the estimate's reconnection.
        quay_work: f64 = 1.0, in COST_FACTOR;
    }
}

section! {
    /// The overstrength factors that an anchor may have.
    pub struct AnchorSearch {
        /// The lowest.
        lowest: f64 = 1.0, in OVERSTRENGTH;
        /// The highest.
        highest: f64 = 2.0, in OVERSTRENGTH;
        /// The step between two.
        step: f64 = 0.05, in 0.001..=100.0;
        /// Designs for the first generation of the genetic algorithm, by name.
        seeds: IndexMap<String, SeedDesigns> = IndexMap::new();
    }
}

section! {
    /// Designs that strengthen one set of anchors.
    pub struct SeedDesigns {
        /// One design gives them each of these factors.
        factors: Vec<f64>, in OVERSTRENGTH;
        /// Their numbers. With none, it is all the anchors.
        anchors: Vec<u32> = Vec::new(), in 1.0..=1e6;
    }
}

impl Behaviour {
    /// The departures that are in force: the one place where the behaviours differ.
    pub fn departures(&self) -> Departures {
        match self {
            Self::Published(departures) => departures.clone(),
            Self::Corrected => Departures {
                two_passes: false,
                transposed_tensions: false,
                outage_times_strings: false,
                flat_charges: false,
                quay_parts: None,
                cable_m_per_day: None,
                index_of_anchors: false,
                keeps_sound_anchors: false,
            },
        }
    }
}

impl Storms {
    /// Whether any can come in a run.
    pub(crate) fn arrive(&self) -> bool {
        self.return_period_years.is_some() || !self.dates.is_empty()
    }
}

impl AnchorSearch {
    /// Every factor, in rising order.
    pub fn factors(&self) -> Vec<f64> {
        let steps = ((self.highest - self.lowest) / self.step + 1e-9) as u32;
        // Rounded, so that the fourth of 1, 1.05 and so on is written as 1.15.
        let factor = |step| rounded(self.lowest + f64::from(step) * self.step, 9);
        (0..=steps).map(factor).collect()
    }
}
