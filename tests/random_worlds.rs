//! Seeded random worlds, with every feature in play.

use std::ops::Range;

use rand::RngExt;
use windmoor_engine::{Stream, stream};

struct Dice(Stream);

impl Dice {
    fn chance(&mut self, share: f64) -> bool {
        self.0.random_bool(share)
    }

    fn count(&mut self, range: Range<u32>) -> u32 {
        self.0.random_range(range)
    }

    fn number(&mut self, range: Range<f64>) -> f64 {
        (self.0.random_range(range) * 100.0).round() / 100.0
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.0.random_range(0..options.len())]
    }

    /// Some fields, each written with a chance of its own.
    fn some(&mut self, fields: &[(f64, &str)]) -> String {
        fields
            .iter()
            .filter(|(share, _)| self.chance(*share))
            .map(|(_, field)| format!("{field}, "))
            .collect()
    }

    fn work(&mut self, is_turbine: bool) -> String {
        let venue = match self.count(0..10) {
            0 => "at: Remote".to_owned(),
            1 if is_turbine => "at: Port, needs: \"tug\"".to_owned(),
            2 if is_turbine => "at: Port, needs: \"tug\", also_needs: [\"tug\"]".to_owned(),
            3 => "needs: \"ship\", also_needs: [\"tug\"]".to_owned(),
            4 | 5 => "needs: \"ship\"".to_owned(),
            _ => "needs: \"crew\"".to_owned(),
        };
        let hours = [0.0, self.number(0.1..4.0), self.number(4.0..30.0), self.number(30.0..90.0)]
            [self.count(0..4) as usize];
        let extras = self.some(&[
            (0.25, "spare: \"kit\""),
            (if hours < 3.0 { 0.3 } else { 0.0 }, "resumable: false"),
        ]);
        let (stops, team) = (self.pick(&["Throughout", "WhileWorking", "Never"]), self.count(0..5));
        format!(
            "({venue}, work_h: {hours}, {extras}stops: {stops}, technicians: {team}, cost: {})",
            self.count(0..90_000)
        )
    }

    fn ageing(&mut self, is_turbine: bool) -> &'static str {
        self.pick(
            &["Operating", "Calendar", "Energy", "Turbulence"][..if is_turbine { 4 } else { 2 }],
        )
    }

    fn failure(&mut self, is_turbine: bool) -> String {
        let hours = self.number(500.0..9_000.0) * if is_turbine { 1.0 } else { 4.0 };
        let life = match self.chance(0.5) {
            true => {
                format!("Normal(mean_h: {hours}, deviation: {})", self.pick(&["0", "0.25", "1"]))
            }
            false => format!("Weibull(scale_h: {hours}, shape: {})", self.pick(&["0.6", "1", "3"])),
        };
        let extras = self.some(&[
            (0.5, "part: \"drive\""),
            (if is_turbine { 0.4 } else { 0.0 }, "wears_out: true"),
            (0.3, "recurs_while_open: true"),
            (0.2, "renews_part: true"),
            (0.2, "rate_changes: [(1, 0.5), (2, 3)]"),
        ]);
        let (ageing, loss, priority) =
            (self.ageing(is_turbine), self.pick(&["0", "0.4", "1", "1"]), self.count(0..3));
        format!(
            "life: {life}, ageing: {ageing}, output_loss: {loss}, priority: {priority}, {extras}repair: {}",
            self.work(is_turbine)
        )
    }

    fn service(&mut self, is_turbine: bool) -> String {
        let due = match self.chance(0.5) {
            true => format!(
                "Every(days: {}, ageing: {}, spread: {})",
                self.count(60..400),
                self.ageing(is_turbine),
                self.chance(0.5)
            ),
            false => format!("On(first: \"2024-01-31\", every_months: {})", self.count(2..13)),
        };
        let extras = self.some(&[
            (0.4, "failure_rate_factor: 0.5"),
            (0.2, "output_loss: 0.1"),
            (0.3, "part: \"drive\""),
        ]);
        format!("(due: {due}, {extras}work: {})", self.work(is_turbine))
    }

    /// The failures, services and parts of one type. The first mode can always trigger a swap.
    fn upkeep(&mut self, is_turbine: bool) -> String {
        let first = self.failure(is_turbine).replace("part: \"drive\", ", "");
        let others: String = (0..self.count(0..4))
            .map(|mode| format!("\"mode {mode}\": ({}), ", self.failure(is_turbine)))
            .collect();
        let services: String = (0..self.count(0..3))
            .map(|service| format!("\"service {service}\": {}, ", self.service(is_turbine)))
            .collect();
        let parts = self.some(&[(0.3, "parts: {\"drive\": (units: 3, needed: 2)}")]);
        format!(
            "failures: {{\"main\": (part: \"drive\", severity: Replacement, monitoring: Exact(), {first}), {others}}}, services: {{{services}}}, {parts}"
        )
    }

    fn turbine(&mut self, rated_kw: u32) -> String {
        let curve = format!("Table([(3, 0, 0.8), (12, {rated_kw}, 0.7), (25, {rated_kw}, 0.1)])");
        let (life, thrust) = (self.pick(&["0.7", "1.5", "20"]), self.pick(&["None", "0.88"]));
        format!(
            "(rotor_diameter_m: {}, curve: {curve}, constant_ct: {thrust}, fatigue: (life_years: {life}), {})",
            rated_kw / 40,
            self.upkeep(true)
        )
    }

    fn class(&mut self, can: &str, least: u32, may_drop_teams: bool) -> String {
        let charter = format!(
            "OnCall(mobilisation_days: {}, charter_days: {}, at_jobs: {}, {})",
            self.count(0..20),
            self.count(1..30),
            self.count(1..4),
            self.some(&[
                (0.3, "at_lost_capacity: 0.2"),
                (0.3, "paid_in_full: false"),
                (0.2, "leftovers_call_again: false")
            ]),
        );
        let hire = self
            .pick(&[
                "AsNeeded",
                "Owned",
                "Owned",
                "Seasonal([(\"04-01\", \"06-15\"), (\"10-01\", \"02-29\")])",
                &charter,
            ])
            .to_owned();
        let count = if hire == "AsNeeded" && self.chance(0.7) {
            "None".to_owned()
        } else {
            self.count(least..least + 3).to_string()
        };
        let shifts = self.pick(&["[]", "[(7, 19)]", "[(6, 18), (18, 6)]", "[(20, 10)]"]);
        let teams = match may_drop_teams && hire != "AsNeeded" && self.chance(0.7) {
            true if shifts == "[]" => format!("(further_jobs: {})", self.chance(0.5)),
            true => format!(
                "({})",
                self.some(&[
                    (0.4, "whole_shift_only: true"),
                    (0.4, "sails_at_any_time: false"),
                    (0.4, "further_jobs: true")
                ])
            ),
            false => "None".to_owned(),
        };
        let work = self.some(&[
            (0.5, "max_wind_m_s: 16"),
            (0.3, "daylight_only: true"),
            (0.4, "overruns_hire: true"),
            (0.2, "shortest_spell_h: 0"),
        ]);
        let extras = self.some(&[
            (0.4, "transit: (max_wave_m: 2.2)"),
            (0.4, "stays_offshore: true"),
            (0.3, "sails_within_shift: false"),
            (0.4, "seats: 8"),
            (0.2, "own_technicians: true"),
            (0.6, "transfer_h: 0.25"),
            (0.2, "hub_distance_km: 15"),
            (0.4, "tow_speed_kn: 4"),
            (0.3, "standby_day_rate: 400"),
            (0.2, "closed_seasons: [(\"12-10\", \"01-20\")]"),
            (0.2, "slow_seasons: [(season: (\"03-01\", \"05-10\"), speed_kn: 7)]"),
        ]);
        format!(
            "(can: [\"{can}\"], hire: {hire}, count: {count}, speed_kn: {}, shifts: {shifts}, drops_teams: {teams}, {extras}\
             work: (max_wave_m: {}, {work}), day_rate: 2000, mobilisation_cost: 500, crew_hour_rate: 30, fuel_l_h: 200, \
             tow_fuel_l_h: 400, station_fuel_l_h: 20)",
            self.number(10.0..25.0),
            self.number(1.0..3.5),
        )
    }

    fn layout(&mut self) -> String {
        let (count, has_two_types) = (self.count(1..10), self.chance(0.3));
        let berth = |berth: u32| {
            let kind = if has_two_types && berth % 3 == 2 { "\"large\"" } else { "None" };
            format!(
                "(x_m: {}, y_m: {}, row: {}, turbine_type: {kind}), ",
                berth / 3 * 800,
                berth % 3 * 600,
                berth / 3
            )
        };
        format!("List([{}])", (0..count).map(berth).collect::<String>())
    }

    /// Two lines to a berth, whose anchors a radius of 300 m shares along each row.
    fn storms(&mut self) -> String {
        let line = |line: u32| {
            let at_anchor = "[Lognormal(15, 0.2), Normal(2e6, 1e6)]";
            format!("(line: {line}, segments: [(15, 0.1)], at_anchor: {at_anchor})")
        };
        let (first, second) = (line(1), line(2));
        let arrivals = self.pick(&[
            "return_period_years: 0.1",
            "return_period_years: 1",
            "dates: [\"2025-01-01\", \"2025-06-01T05:30\", \"2025-06-03\"]",
        ]);
        format!(
            "moorings: (lines: 2, bearing_deg: 0, radius_m: {}),
             storms: ({arrivals}, behaviour: {}, weather: (hours: {}), lines: (mean_kn: 4300), anchors: (mean_kn: {}),
                 loads: {{\"00\": (lines: [{first}, {second}]), \"10\": (downwind_m: 90, lines: [{second}]), \"01\": (lines: [{first}])}},
                 costs: (steel_per_t: 9000, line: 2e5, anchor_laying: 0, anchor_removal: 5e5, disposal: 1e5, cable_per_m: 400,
                     cable_laying_per_m: 0, towing: 0, quay_parts: 1e4, quay_labour: 0, capacity_factor: 0.4),
                 repairs: (anchor_h: {}, quay_h: {}, priority: {}, anchor_handler: {}, cable_vessel: {})),",
            self.pick(&["300", "300", "200"]),
            self.pick(&["Corrected", "Published()"]),
            self.pick(&["0", "24"]),
            self.pick(&["3000", "5000"]),
            self.pick(&["0", "14", "300"]),
            self.pick(&["0", "20", "168"]),
            self.pick(&["0", "100"]),
            self.pick(&["\"ship\"", "\"tug\""]),
            self.pick(&["\"ship\"", "\"tug\"", "\"crew\""]),
        )
    }

    /// A table for so many berths.
    fn steering(&mut self, berths: usize) -> String {
        let mut rows = String::new();
        for row in 0..self.count(1..7) {
            let mut list = |name: &str, share: f64, most: f64| {
                let one =
                    |dice: &mut Self| if dice.chance(0.7) { dice.number(-most..most) } else { 0.0 };
                let numbers: Vec<_> = (0..berths).map(|_| one(self)).collect();
                if self.chance(share) { format!("{name}: {numbers:?}, ") } else { String::new() }
            };
            let lists =
                list("x_m", 0.8, 100.0) + &list("y_m", 0.8, 100.0) + &list("yaw_deg", 0.7, 30.0);
            rows +=
                &format!("(from_deg: {}, wind_m_s: {}, {lists}), ", row / 2 * 110, 7 + row % 2 * 5);
        }
        let rules = self.some(&[
            (0.3, "within_deg: 40"),
            (0.3, "dead_band_deg: 40"),
            (0.3, "min_wind_m_s: 6, max_wind_m_s: 13"),
            (0.3, "shelter_wind_m_s: 16"),
            (0.5, "move_cost: 20, cost_per_m: 0.3"),
        ]);
        let speed = self.pick(&["0.01", "0.5", "3", "10000"]);
        format!("steering: (range_m: 150, winch_m_per_min: {speed}, {rules}table: [{rows}]),")
    }

    /// Predictive maintenance of the mode that every type has.
    fn maintenance(&mut self, has_network: bool) -> String {
        let mut work = || self.work(!has_network);
        let (replacement, major, basic) = (work(), work(), work());
        format!(
            "maintenance: (parts: {{\"main\": (replacement: {replacement}, major_repair: {major}, basic_repair: {})}},
                 thresholds: (repair_from: {}, replace_from: {}, aged_share: {}), review_days: {}, execution: {}, priority: {},
                 prediction: ({}), repairs: (age_kept: {}), tariff: (cycle_cost: 900, mobilisation_days: {}, {}),
                 beliefs: ({}), planning: (every_years: {}, parameters: {}, method: {}, race: (later_lives: 100),
                     swarm: (particles: 4, iterations: 3, lives: 5), {})),",
            self.pick(&[&basic, "None"]),
            self.number(0.0..0.6),
            self.number(0.6..1.1),
            self.pick(&["0", "0.3"]),
            self.pick(&["3", "25", "73"]),
            self.pick(&["Jobs", "Jobs", "AtOnce"]),
            self.count(0..3),
            self.some(&[(0.3, "error: 0"), (0.5, "kept_for_life: true")])
                + self.pick(&["error_growth: 0", "error_growth: 0.3"]),
            self.pick(&["[0.5]", "[0.9, 0.5, 0.1]"]),
            self.pick(&["None", "21"]),
            self.some(&[(0.5, "whole_days: true"), (0.5, "technician_day_rate: 600")]),
            self.some(&[(0.5, "error_growth: 0.1"), (0.5, "lives: {\"main\": Weibull(scale_h: 4000)}")]),
            self.pick(&["None", "1", "1"]),
            self.pick(&["Believed", "Learned", "Learned", "True"]),
            self.pick(&["Race", "Swarm"]),
            self.some(&[(0.3, "sees_true_lives: true"), (0.5, "outside_records_per_year: 5")]),
        )
    }

    /// Divides a world's life into phases: its ship and its tug have heirs, and more changes.
    fn phases(&mut self, world: &str) -> String {
        let turn = self.count(1..3);
        let (early, late) =
            (format!("years: (1, {turn}), "), format!("years: ({}, 500), ", turn + 1));
        let mut heir = |can: &str, least| {
            let class = self.class(can, least, can == "ship").replacen('(', &format!("({late}"), 1);
            class.replace("hire: Owned", "hire: Owned, purchase: (price: 4e6)")
        };
        let heirs = format!("vessels: {{\"e\": {}, \"f\": {}, ", heir("ship", 1), heir("tug", 2));
        let nights = self.pick(&["", "(1, 1)", "(2, 3)"]);
        let part = format!("\"drive\": (night_years: [{nights}], night_cost_per_year: 900)");
        world
            .replace("\"c\": (", &format!("\"c\": ({early}"))
            .replace("\"d\": (", &format!("\"d\": ({early}"))
            .replace("vessels: {", &heirs)
            .replace("\"service 0\": (", &format!("\"service 0\": ({late}"))
            .replace("\"kit\": (", "\"kit\": (changes: [(2, 1), (3, None)], ")
            .replace("hub: (", &format!("hub: (day_shift: (0, 16), day_parts: {{{part}}}, "))
    }

    fn policies(&mut self) -> String {
        let neighbours = ["Nobody", "Linked", "Within(5)"];
        format!(
            "swaps: (trigger: {}, controller: {}, reach: {}, tugs: {}, stopped_neighbours: {}, disconnect_h: {},
                     plan: (years: [1, 2], first_month: 12, months: 1, at_once: 1, least_narrowing: 0)),
             end_of_life: (strategy: {}, replacement_needs: \"ship\", replacement_h: 30, stopped_neighbours: {}),
             port: (quay_slots: {}, crews: {}, shifts: {}, renews_parts: {}, fee_per_day_used: 900, crew_hour_rate: 50),
             spares: {{\"kit\": (stock: {}, reorder_at: {}, batch: {}, lead_days: {}, holding_cost_per_year: 100)}},
             hub: (technicians: {}, closed_months: {}),",
            self.pick(&["Never", "BeforeReplacement", "BeforeMajor", "BeforeAndAfterMajor", "Planned"]),
            self.pick(&["Central", "Local", "Both"]),
            self.pick(&["All", "Within(1)", "Within(2)"]),
            self.count(1..3),
            self.pick(&neighbours),
            self.pick(&["0", "4", "30"]),
            self.pick(&["Extend", "Decommission", "Replace"]),
            self.pick(&neighbours),
            self.count(1..3),
            self.count(1..3),
            self.pick(&["[]", "[(8, 16)]"]),
            self.chance(0.5),
            self.count(0..3),
            self.pick(&["None", "0", "2"]),
            self.count(1..4),
            self.pick(&["0", "5", "40"]),
            self.pick(&["None", "4", "12"]),
            self.pick(&["0", "0", "3"]),
        )
    }
}

/// The text of a valid world. The same seed gives the same world.
pub(crate) fn random_world(seed: u64) -> String {
    let mut dice = Dice(stream(seed, ("test", 1), "world"));
    let network = match dice.chance(0.6) {
        true => format!(
            "(substations: {{\"OSS\": (x_m: -500, equipment: \"station\", export_cable: \"cable\")}}, \
             strings: Even(length: {}, cable: \"cable\"), tow_breaks_string: {}, \
             equipment: {{\"cable\": ({}), \"station\": ({})}})",
            dice.count(1..5),
            dice.chance(0.7),
            dice.upkeep(false),
            dice.upkeep(false),
        ),
        false => "None".to_owned(),
    };
    let mut storm_dice = Dice(stream(seed, ("test", 1), "storms"));
    let storms = if storm_dice.chance(0.4) { storm_dice.storms() } else { String::new() };
    let mut care_dice = Dice(stream(seed, ("test", 1), "maintenance"));
    let maintenance = if care_dice.chance(0.4) {
        care_dice.maintenance(network != "None")
    } else {
        String::new()
    };
    let shocks = care_dice.some(&[(0.3, "shocks: (per_year: 9, critical: 0.1, influential: 0.5)")]);
    let turbine = dice.turbine(6_000).replace("\"main\": (", &format!("\"main\": ({shocks}"));
    let turbine = turbine.replace(
        "failures: {",
        "failures: {\"minor\": None, \"major\": None, \"replacement\": None, ",
    );
    let world = format!(
        "(version: 1, extends: \"hywind-40\", years: {}, start_year: {},
          site: (hub_distance_km: {}, latitude_deg: {}),
          weather: (wind_step: {}, direction_bin_deg: 30), wakes: (model: {}),
          layout: {}, turbine: {turbine},
          turbine_types: {{\"large\": {}}},
          network: {network}, {storms} {maintenance}
          vessels: {{\"boat\": None, \"barge\": None, \"tug\": None, \"a\": {}, \"b\": {}, \"c\": {}, \"d\": {}}},
          {}
          economics: (cost_inflation: {}, prices: {}))",
        dice.count(1..4),
        dice.count(2023..2026),
        dice.pick(&["0", "10", "40"]),
        dice.pick(&["57", "-30", "72"]),
        dice.pick(&["Daily", "Daily", "Hourly"]),
        dice.pick(&["Off", "JensenHub", "JensenOverlap", "JensenTouch", "Gauss"]),
        dice.layout(),
        dice.turbine(9_000),
        dice.class("crew", 1, true),
        dice.class("crew", 0, true),
        dice.class("ship", 1, true),
        dice.class("tug", 2, false),
        dice.policies(),
        dice.pick(&["0", "0.03"]),
        dice.pick(&["None", "Table([(\"2020-01-01\", 90), (\"2020-06-10T12:00\", -5), (\"2020-07-01\", 140)])"]),
    );
    let mut phase_dice = Dice(stream(seed, ("test", 1), "phases"));
    let world = if phase_dice.chance(0.3) { phase_dice.phases(&world) } else { world };
    let mut dice = Dice(stream(seed, ("test", 1), "steering"));
    if !dice.chance(0.35) {
        return world;
    }
    let steering = dice.steering(world.matches("turbine_type:").count());
    world.replacen("network:", &format!("{steering}\n          network:"), 1)
}
