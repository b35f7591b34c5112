//! What one run's weather means for the turbines and the vessels.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use windmoor_engine::{DAY_S, HOUR_S, Time};
use windmoor_physics::rounding::nearest;
use windmoor_physics::weather::{Weather, WeatherLimits, Wind, mean_wind_m_s};
use windmoor_physics::windows::Windows;
use windmoor_replays::{ClassId, Id};

use crate::Model;
use crate::model::{Duty, shift_spans};
use crate::turbine::DESIGN_YEAR_H;

pub(crate) struct Conditions {
    pub(crate) weather: Arc<Weather>,
    /// With wakes and daily wind, each day's. One pass beforehand spares cache misses.
    days: Vec<Wind>,
    /// For each type of turbine, the energy of an hour at its reference power.
    pub(crate) reference_hour_j: Vec<f64>,
    /// And the energy at which its fatigue coefficient is 1.
    pub(crate) design_life_j: Vec<f64>,
    /// Without wakes: for each type of turbine, the energy on offer up to each step of the wind.
    pub(crate) offered_j: Vec<Vec<i64>>,
    /// Each set of limits once, with the spans that are within it.
    calms: Vec<(WeatherLimits, OnceLock<Windows>)>,
    /// For each class, its places in `calms` for work and, if it has limits, for transit.
    limits: Vec<(usize, Option<usize>)>,
    windows: Vec<[OnceLock<Arc<Windows>>; Duty::COUNT]>,
    /// The calm working hours that have been found, each with a class and a duty that has them.
    calm_hours: Mutex<Vec<(ClassId, Duty, Arc<Windows>)>>,
}

impl Conditions {
    pub(crate) fn new(model: &Model, weather: Arc<Weather>) -> Self {
        let run_h = (model.end - model.start) / HOUR_S;
        assert_eq!(weather.hours.len() as i64, run_h, "the weather must cover the run");
        let mut calms: Vec<(WeatherLimits, _)> = Vec::new();
        let mut place_of = |limits| {
            calms.iter().position(|(known, _)| *known == limits).unwrap_or_else(|| {
                calms.push((limits, OnceLock::new()));
                calms.len() - 1
            })
        };
        let limits = model.classes.iter().map(|class| {
            let transit =
                Some(class.spec.transit_weather()).filter(|&l| l != WeatherLimits::new(None, None));
            (place_of(class.spec.work_weather()), transit.map(&mut place_of))
        });
        let powers_w = model.reference_powers_w(weather.mean_wind_m_s);
        let reference_hour_j: Vec<_> =
            powers_w.iter().map(|(power_w, _)| power_w * HOUR_S as f64).collect();
        let types = model.world.all_turbine_types().zip(&reference_hour_j);
        let lives_j =
            types.map(|(turbine, hour_j)| turbine.fatigue.life_years * DESIGN_YEAR_H * hour_j);
        let is_daily = model.wind_step_s() == DAY_S;
        Self {
            limits: limits.collect(),
            calms,
            calm_hours: Mutex::default(),
            windows: model.classes.iter().map(|_| Default::default()).collect(),
            design_life_j: lives_j.collect(),
            reference_hour_j,
            offered_j: if model.has_wakes() { Vec::new() } else { offered_j(model, &weather) },
            days: if model.has_wakes() && is_daily {
                model.directions.days(&weather.hours)
            } else {
                Vec::new()
            },
            weather,
        }
    }

    /// The wind in a farm with wakes, for the step that starts at `now`.
    #[inline]
    pub(crate) fn wind(&self, model: &Model, now: Time) -> Wind {
        let elapsed_s = now - model.start;
        self.days.get((elapsed_s / DAY_S) as usize).copied().unwrap_or_else(|| {
            let hour = self.weather.hours[(elapsed_s / HOUR_S) as usize];
            Wind { direction_bin: model.directions.of(hour), speed_m_s: hour.wind_m_s() }
        })
    }

    fn calm(&self, place: usize) -> &Windows {
        let (limits, windows) = &self.calms[place];
        windows.get_or_init(|| Windows::of_weather(&self.weather.hours, *limits))
    }

    /// When a class may sail, if there is any limit.
    #[inline]
    pub(crate) fn transit(&self, class: ClassId) -> Option<&Windows> {
        self.limits[class.index()].1.map(|place| self.calm(place))
    }

    /// When a class may do a duty at the farm.
    #[inline]
    pub(crate) fn windows(&self, model: &Model, class: ClassId, duty: Duty) -> &Windows {
        self.windows[class.index()][duty.index()]
            .get_or_init(|| self.find_windows(model, class, duty))
    }

    /// A class's working hours in which the weather is within its limits. Most classes share them.
    fn calm_hours(&self, model: &Model, class: ClassId, duty: Duty) -> Arc<Windows> {
        let terms = |class: ClassId, duty| {
            (self.limits[class.index()].0, &model.class(class).calendar(&model.world, duty).hours)
        };
        let (calm, hours) = terms(class, duty);
        let mut known = self.calm_hours.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((.., same)) =
            known.iter().find(|other| terms(other.0, other.1) == (calm, hours))
        {
            return Arc::clone(same);
        }
        let windows = Arc::new(hours.and(self.calm(calm)));
        known.push((class, duty, Arc::clone(&windows)));
        windows
    }

    fn find_windows(&self, model: &Model, id: ClassId, duty: Duty) -> Arc<Windows> {
        let (class, work) = (model.class(id), self.calm(self.limits[id.index()].0));
        let mut windows = self.calm_hours(model, id, duty);
        let mut narrow = |within: &Windows| windows = Arc::new(windows.and(within));
        match self.transit(id) {
            Some(transit) if duty.is_tow => narrow(transit),
            // A day boat must be able to get home, and a crew boat to collect its teams.
            Some(transit) if !class.spec.stays_offshore => {
                narrow(&Windows::new(transit.spans().iter().map(|span| class.less_voyages(span))));
            }
            Some(transit) if class.definition.drops_teams => narrow(transit),
            _ => {}
        }
        if !duty.is_tow
            && class.spec.drops_teams.as_ref().is_some_and(|rules| rules.whole_shift_only)
        {
            let holds = |shift: &_| {
                work.covers(shift) && self.transit(id).is_none_or(|transit| transit.covers(shift))
            };
            narrow(&Windows::new(shift_spans(&model.world, &class.spec.shifts).filter(holds)));
        }
        windows
    }
}

fn offered_j(model: &Model, weather: &Weather) -> Vec<Vec<i64>> {
    let step_s = model.wind_step_s();
    let running_totals = model.rotors.types.iter().map(|rotor| {
        let mut total_j = 0;
        let totals = weather.hours.chunks((step_s / HOUR_S) as usize).map(|hours| {
            total_j += i64::from(nearest(rotor.curve.power_w(mean_wind_m_s(hours)))) * step_s;
            total_j
        });
        std::iter::once(0).chain(totals).collect()
    });
    running_totals.collect()
}
