//! A world's moorings and storms, in the terms of the physics.

use windmoor_physics::anchors::AnchorPlan;
use windmoor_physics::geometry::Point;
use windmoor_physics::storm::{
    Capacities, Cascade, CascadeRules, CostRules, Delays, Lognormal, Pile, RepairCosts, StateLoads,
    Tension,
};

use crate::World;
use crate::schema::{
    AnchorLoad, LogLoad, Moorings, Position, PowerLaw, Profile, StateTable, Stoppage, Storms,
    Venue, Work,
};

/// All that a storm needs, whether it comes alone or in a run.
#[derive(Clone, Debug)]
pub struct StormModel {
    /// The loads and capacities.
    pub cascade: Cascade,
    /// The prices and times.
    pub costs: RepairCosts,
    /// The world's overstrength factor for each anchor.
    pub factors: Vec<f64>,
}

/// A berth's state as a world writes it: line 1 first.
pub(crate) fn state_name(state: usize, lines: usize) -> String {
    (0..lines).map(|place| if state >> place & 1 == 1 { '1' } else { '0' }).collect()
}

impl World {
    /// The anchors, and the lines that each holds. With no moorings there are none.
    pub fn anchor_plan(&self) -> AnchorPlan {
        let Some(moorings) = &self.moorings else { return AnchorPlan::default() };
        let lines = moorings.lines as usize;
        let berths = self.berths();
        let ends = berths.iter().flat_map(|berth| {
            moorings.bearings_deg().map(|to_deg| berth.position().moved(to_deg, moorings.radius_m))
        });
        let ends: Vec<_> = ends.collect();
        if !moorings.shared {
            return AnchorPlan::single_line(&ends, lines);
        }
        let listed: Vec<_> =
            moorings.anchors.iter().map(|&Position { x_m, y_m }| Point { x_m, y_m }).collect();
        AnchorPlan::shared(&ends, lines, &listed, moorings.shared_within_m)
    }

    /// The storms of a checked world, if it has any.
    pub fn storm_model(&self) -> Option<StormModel> {
        let (storms, moorings) = self.storms.as_ref().zip(self.moorings.as_ref())?;
        let (plan, departures) = (self.anchor_plan(), storms.behaviour.departures());
        let lines = plan.lines_per_berth;
        let loads = (0..1 << lines).map(|state| {
            state_loads(storms.loads.get(&state_name(state, lines)), lines, storms.load_factor)
        });
        let capacities = Capacities {
            segment: Lognormal::with_mean(storms.lines.mean_kn * 1e3, storms.lines.variation),
            anchor: Lognormal::with_mean(storms.anchors.mean_kn * 1e3, storms.anchors.variation),
            torsion_factor: storms.anchors.torsion_factor,
        };
        let rules = CascadeRules {
            two_passes: departures.two_passes,
            transposed_tensions: departures.transposed_tensions,
        };
        Some(StormModel {
            factors: storms
                .anchors
                .factors
                .iter()
                .copied()
                .cycle()
                .take(plan.anchors.len())
                .collect(),
            cascade: Cascade::new(plan, moorings.radius_m, loads.collect(), capacities, rules),
            costs: self.repair_costs(storms, moorings),
        })
    }

    /// The repairs that a storm in a run can call for, if any can come: of a turbine, of a cable
    /// and of an anchor with its lines. The last has no cost here, as that depends on the damage.
    pub fn storm_repairs(&self) -> Option<[Work; 3]> {
        let storms = self.storms.as_ref().filter(|storms| storms.arrive())?;
        let (repairs, moorings) = (&storms.repairs, self.moorings.as_ref()?);
        let (cable_m, cable_h) = storms.cable(moorings);
        let cable = cable_m * storms.costs.cable_per_m;
        let work = |at, needs: &String, work_h, cost| Work {
            at,
            needs: Some(needs.clone()),
            work_h,
            cost,
            // The damage has stopped all that there is to stop.
            stops: Stoppage::Never,
            ..Work::default()
        };
        let (quay_parts, quay_h) = storms.quay();
        // With no network there is no cable to lay, and its price goes with the turbine's parts.
        let parts = quay_parts + if self.network.is_none() { cable } else { 0.0 };
        Some([
            work(Venue::Port, &repairs.tug, quay_h, parts),
            work(Venue::Site, &repairs.cable_vessel, cable_h, cable),
            work(Venue::Site, &repairs.anchor_handler, repairs.anchor_h, 0.0),
        ])
    }

    fn repair_costs(&self, storms: &Storms, moorings: &Moorings) -> RepairCosts {
        let (costs, anchors) = (&storms.costs, &storms.anchors);
        let departures = storms.behaviour.departures();
        let Profile { mooring_work: mooring, quay_work: quay } = storms.profile_in_force();
        let ((cable_m, _), (quay_parts, quay_h)) = (storms.cable(moorings), storms.quay());
        let law = |law: &PowerLaw| (law.c, law.d);
        RepairCosts {
            rules: CostRules {
                outage_times_strings: departures.outage_times_strings,
                flat_charges: departures.flat_charges,
                keeps_sound_anchors: departures.keeps_sound_anchors,
            },
            pile: Pile {
                capacity_kn: anchors.mean_kn,
                length_m: law(&anchors.length_m),
                diameter_m: law(&anchors.diameter_m),
                wall_mm: law(&anchors.wall_mm),
                density_kg_m3: anchors.density_kg_m3,
                price_per_t: costs.steel_per_t,
            },
            line: costs.line,
            anchor_laying: mooring * costs.anchor_laying,
            anchor_removal: mooring * costs.anchor_removal,
            disposal: mooring * costs.disposal,
            cable: cable_m * costs.cable_per_m,
            cable_laying: cable_m * costs.cable_laying_per_m,
            towing: costs.towing,
            quay_parts,
            quay_labour: quay * costs.quay_labour,
            repair_h: self.at_sea_h(storms, moorings) + quay_h,
            delays: self.delays(storms, moorings),
            strings: self.string_values(costs.capacity_factor * self.economics.price_per_mwh),
        }
    }

    /// The part of a repair that the weather can hold up.
    fn at_sea_h(&self, storms: &Storms, moorings: &Moorings) -> f64 {
        let (repairs, (_, cable_h)) = (&storms.repairs, storms.cable(moorings));
        let reconnect_h = storms.profile_in_force().quay_work * self.port.reconnect_h;
        repairs.sail_h + 2.0 * repairs.tow_h + repairs.anchor_h + reconnect_h + cable_h
    }

    pub(crate) fn delays(&self, storms: &Storms, moorings: &Moorings) -> Delays {
        let repairs = &storms.repairs;
        let cumulative = repairs.delays.iter().scan(0.0, |sum, row| {
            *sum += row.count;
            Some((row.delay_h, *sum))
        });
        Delays {
            // The nudge keeps a whole number of shifts from rounding up.
            shifts: (self.at_sea_h(storms, moorings) / repairs.shift_h - 1e-9).ceil() as u32,
            probability: 1.0 - repairs.no_delay_probability,
            cumulative: cumulative.collect(),
        }
    }

    /// For each berth, its string and the value of an hour's output at it and beyond it. With no
    /// network, each berth is a string by itself.
    fn string_values(&self, per_rated_mwh: f64) -> Vec<(usize, f64)> {
        let (rotors, count) = (self.rotors(), self.layout.berth_count());
        let value = |berth: usize| rotors.at(berth).curve.rated_power_w() / 1e6 * per_rated_mwh;
        let mut values: Vec<_> = (0..count).map(|berth| (berth, value(berth))).collect();
        let strings = self.network.iter().flat_map(|network| network.string_list(count));
        for (string, (_, numbers, _)) in strings.enumerate() {
            let mut beyond = 0.0;
            for berth in numbers.into_iter().rev().map(|number| number as usize - 1) {
                beyond += value(berth);
                values[berth] = (string, beyond);
            }
        }
        values
    }
}

impl Storms {
    fn profile_in_force(&self) -> Profile {
        self.profile.as_ref().and_then(|name| self.profiles.get(name)).cloned().unwrap_or_default()
    }

    /// The price of a turbine's parts at the quay, and the hours of work there.
    fn quay(&self) -> (f64, f64) {
        let parts = self.behaviour.departures().quay_parts.unwrap_or(self.costs.quay_parts);
        let factor = self.profile_in_force().quay_work;
        (factor * parts, factor * self.repairs.quay_h)
    }

    /// A new cable's length, and the hours that laying it takes.
    fn cable(&self, moorings: &Moorings) -> (f64, f64) {
        let length_m = self.repairs.cable_m.unwrap_or(2.0 * moorings.radius_m);
        let published = self.behaviour.departures().cable_m_per_day;
        (length_m, 24.0 * length_m / published.unwrap_or(self.repairs.cable_m_per_day))
    }
}

fn state_loads(table: Option<&StateTable>, lines: usize, factor: f64) -> StateLoads {
    let scaled = |load: &LogLoad| Lognormal { mu: load.mu + libm::log(factor), sigma: load.sigma };
    let tension = |load: &AnchorLoad| match load {
        AnchorLoad::Slack => Tension::SLACK,
        AnchorLoad::Normal(load) => {
            Tension::Normal { mean_n: factor * load.mean_n, deviation_n: factor * load.deviation_n }
        }
        AnchorLoad::Lognormal(load) => Tension::Lognormal(scaled(load)),
    };
    let mut loads = StateLoads {
        offset_m: table.map_or((0.0, 0.0), |table| (table.downwind_m, table.sideways_m)),
        segments: vec![Vec::new(); lines],
        at_anchor: vec![vec![Tension::SLACK; lines]; lines],
    };
    for line in table.iter().flat_map(|table| &table.lines) {
        let place = line.line as usize - 1;
        loads.segments[place] = line.segments.iter().map(scaled).collect();
        loads.at_anchor[place] = line.at_anchor.iter().map(tension).collect();
    }
    loads
}
