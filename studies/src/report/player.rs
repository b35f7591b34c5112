//! The time slider of a log's report: what it must know, gathered from the facts.

use serde::Serialize;
use serde_json::json;
use windmoor_engine::Time;
use windmoor_physics::geometry::Point;
use windmoor_physics::weather::{Hour, Weather, mean_wind_m_s};
use windmoor_replays::terms::{AssetKind, Place, Reason};
use windmoor_replays::{AssetId, BerthId, Fact, FarmState, Fold, Id, Record};

use super::kit::{Page, colour};

/// A page with more numbers than this would be too large to send, so the slider ends there.
const MAX_NUMBERS: usize = 4_000_000;

/// Floaters can move every hour, so they have a share of their own, and leave the rest whole.
const MAX_SHIFT_NUMBERS: usize = 1_000_000;

/// What a turbine is doing, as `player.js` reads it. A stop is `STOPPED` plus its reason's place.
const RUNNING: i64 = 0;
const DERATED: i64 = 1;
const GONE: i64 = 2;
const STOPPED: i64 = 3;

/// Entries of equal length, end to end. Each starts with the minutes since the one before.
#[derive(Debug, Default, Serialize)]
#[serde(transparent)]
struct Track {
    numbers: Vec<i64>,
    #[serde(skip)]
    minute: i64,
}

/// A turbine or a vessel.
#[derive(Debug, Default, Serialize)]
struct Mover {
    name: String,
    /// A turbine's first place, or a vessel's class.
    first: usize,
    /// Each passage's minutes, the place where it ends, and 1 if it is a tow.
    moves: Track,
    #[serde(skip_serializing_if = "Track::is_empty")]
    states: Track,
    /// In thousandths.
    #[serde(skip_serializing_if = "Track::is_empty")]
    fatigue: Track,
}

impl Track {
    fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    /// Adds an entry, and says how many numbers that took.
    fn add(&mut self, minute: i64, values: &[i64]) -> usize {
        self.numbers.push(minute - std::mem::replace(&mut self.minute, minute));
        self.numbers.extend(values);
        values.len() + 1
    }
}

/// Everything that moves or changes colour in a run.
#[derive(Debug, Default)]
pub(super) struct Reel {
    farm: FarmState,
    turbines: Vec<Mover>,
    vessels: Vec<Mover>,
    numbers: usize,
    /// For each berth, each move's minutes and the metres east and north at which it ends.
    shifts: Vec<Track>,
    shift_numbers: usize,
    /// When there came to be too many of those.
    shifts_end: Option<Time>,
}

impl Reel {
    fn minute(&self, time: Time) -> i64 {
        (time - self.farm.start) / 60
    }

    /// The hub is place 0. The berths come next, and then the assets.
    fn place(&self, place: Place) -> usize {
        match place {
            Place::Hub => 0,
            Place::Berth(berth) => 1 + berth.index(),
            Place::Asset(asset) => 1 + self.farm.berths.len() + asset.index(),
        }
    }

    fn note(&mut self, turbine: AssetId, track: fn(&mut Mover) -> &mut Track, values: &[i64]) {
        let minute = self.minute(self.farm.now);
        if let Some(turbine) = self.turbines.get_mut(turbine.index()) {
            self.numbers += track(turbine).add(minute, values);
        }
    }

    fn note_state(&mut self, turbine: AssetId, state: i64) {
        self.note(turbine, |turbine| &mut turbine.states, &[state]);
    }

    /// Notes where some floaters will be at a time.
    fn note_shifts(&mut self, berths: &[BerthId], by: Time) {
        let (now, then) = (self.minute(self.farm.now), self.minute(by));
        if self.shift_numbers > MAX_SHIFT_NUMBERS || self.farm.steering.rows.is_empty() {
            return;
        }
        self.shifts.resize_with(self.farm.berths.len(), Track::default);
        for &berth in berths {
            let Point { x_m, y_m } = self.farm.steering.offset(berth, by);
            if let Some(track) = self.shifts.get_mut(berth.index()) {
                self.shift_numbers +=
                    track.add(now, &[then - now, x_m.round() as i64, y_m.round() as i64]);
            }
        }
        self.shifts_end = (self.shift_numbers > MAX_SHIFT_NUMBERS).then_some(self.farm.now);
    }

    pub(super) fn warning(&self) -> Option<String> {
        let text = || {
            format!("the log is too long to play whole, so the slider ends at {}", self.farm.now)
        };
        let shifts = |end| {
            format!("the floaters move too often to play whole, so from {end} they are drawn still")
        };
        (self.numbers > MAX_NUMBERS).then(text).or(self.shifts_end.map(shifts))
    }

    /// Adds the map and its controls to a page.
    pub(super) fn play_on(&self, page: &mut Page, weather: &Weather) {
        let farm = &self.farm;
        let assets = farm.assets.iter().map(|asset| &asset.definition);
        let berths = farm.berths.iter().map(|berth| berth.at);
        let places = berths.chain(assets.map(|of| Point { x_m: of.x_m, y_m: of.y_m }));
        let classes = farm.classes.iter().enumerate();
        let states = ["running", "derated", "decommissioned"].map(String::from);
        let stops = Reason::ALL.map(|reason| format!("stopped ({reason})"));
        let data = json!({
            "start_unix_s": farm.start.unix_s(),
            "minutes": self.minute(farm.now),
            "berths": farm.berths.len(),
            "places": places.map(|at| [at.x_m.round(), at.y_m.round()]).collect::<Vec<_>>(),
            "states": states.iter().chain(&stops).collect::<Vec<_>>(),
            "classes": classes.map(|(index, of)| (&of.name, colour::series(index))).collect::<Vec<_>>(),
            "ramp": (0..=40).map(|step| colour::ramp(f64::from(step) / 40.0)).collect::<Vec<_>>(),
            "days": weather.hours.chunks(24).flat_map(day).collect::<Vec<_>>(),
            "turbines": self.turbines,
            "vessels": self.vessels,
            "shifts": self.shifts,
        });
        page.widget(include_str!("player.html"), &data, include_str!("player.js"));
    }
}

/// A day's mean wind in tenths of m/s, its mean direction, and its highest waves in tenths of m.
fn day(hours: &[Hour]) -> [i64; 3] {
    let (east, north) = hours.iter().fold((0.0, 0.0), |(east, north), hour| {
        let (sine, cosine) = libm::sincos(hour.direction_deg().to_radians());
        (east + hour.wind_m_s() * sine, north + hour.wind_m_s() * cosine)
    });
    let wave_m = hours.iter().map(|hour| hour.wave_m()).fold(0.0, f64::max);
    let direction_deg = libm::atan2(east, north).to_degrees().rem_euclid(360.0);
    [mean_wind_m_s(hours) * 10.0, direction_deg, wave_m * 10.0].map(|value| value.round() as i64)
}

impl Fold for Reel {
    fn apply(&mut self, record: &Record) {
        if self.numbers > MAX_NUMBERS {
            return;
        }
        let cuts_short = matches!(record.fact, Fact::MoveEnded { .. })
            && self.farm.steering.moving.as_ref().is_some_and(|of| record.time < of.arrives);
        let cut_short: Vec<_> =
            if cuts_short { self.farm.steering.movers().collect() } else { Vec::new() };
        self.farm.apply(record);
        match record.fact {
            Fact::MoveStarted { ref berths, arrives } => self.note_shifts(berths, arrives),
            Fact::MoveEnded { .. } => self.note_shifts(&cut_short, record.time),
            Fact::MoveHalted { berth } | Fact::Unmoored { berth, .. } => {
                self.note_shifts(&[berth], record.time)
            }
            Fact::AssetInstalled(ref asset) if asset.asset_kind == AssetKind::Turbine => {
                let first = asset.berth.map_or(0, |berth| self.place(Place::Berth(berth)));
                self.turbines.push(Mover { name: asset.name.clone(), first, ..Mover::default() });
            }
            Fact::VesselListed { vessel, class } => {
                let name = self.farm.vessel_name(vessel);
                self.vessels.push(Mover { name, first: class.index(), ..Mover::default() });
            }
            Fact::Stopped { asset, reason, .. } => self.note_state(asset, STOPPED + reason as i64),
            Fact::Derated { asset, .. } => self.note_state(asset, DERATED),
            Fact::Restored { asset } => self.note_state(asset, RUNNING),
            Fact::Decommissioned { turbine } => self.note_state(turbine, GONE),
            Fact::Replaced { turbine, .. } => self.note(turbine, |it| &mut it.fatigue, &[0]),
            Fact::Produced { turbine, fatigue, .. } => {
                self.note(turbine, |it| &mut it.fatigue, &[(fatigue * 1e3).round() as i64]);
            }
            Fact::Departed { vessel, to, arrives, towing } => {
                let now = self.minute(record.time);
                let passage =
                    [self.minute(arrives) - now, self.place(to) as i64, towing.is_some().into()];
                if let Some(vessel) = self.vessels.get_mut(vessel.index()) {
                    self.numbers += vessel.moves.add(now, &passage);
                }
                if let Some(turbine) = towing {
                    self.note(turbine, |it| &mut it.moves, &passage);
                }
            }
            _ => {}
        }
    }
}
