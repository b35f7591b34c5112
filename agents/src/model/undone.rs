//! Work that a run's calendar leaves no time for, whatever the weather.

use windmoor_engine::seconds_from_hours;
use windmoor_replays::{ClassId, Id};

use super::{Duty, Model, Task};

impl Model {
    /// The names of the repairs and services for which no vessel is ever on hire, in season and on
    /// shift for long enough.
    pub fn undoable_work(&self) -> Vec<&str> {
        let mut is_used = vec![false; self.work.types.len()];
        self.assets.iter().for_each(|asset| is_used[asset.type_index] = true);
        let types = self.work.types.iter().zip(is_used).filter(|(_, is_used)| *is_used);
        let tasks = types.flat_map(|(of, _)| &of.clocks).filter(|clock| clock.unit == 1);
        let tasks = tasks.map(|clock| self.task(clock.task)).filter(|task| {
            let mut needs =
                task.queue.iter().flat_map(|&queue| &self.work.queues[queue.index()].classes);
            !needs.all(|able| able.iter().any(|&class| self.has_time(class, task)))
        });
        tasks.map(|task| task.definition.name.as_str()).collect()
    }

    fn has_time(&self, class: ClassId, task: &Task) -> bool {
        let class = self.class(class);
        let duty = Duty { is_tow: false, is_upkeep: true, is_by_day: false };
        let hours = &class.calendar(&self.world, duty).hours;
        let spell_h = class.spec.least_spell_h(&self.world, task.work());
        let length_s = seconds_from_hours(spell_h) + 2 * class.transfer_s;
        // One that may overrun its hire need only begin within it.
        let hired_s = if class.spec.work.overruns_hire { 0 } else { length_s };
        hours.next(0, length_s).is_some()
            && class
                .seasons
                .as_ref()
                .is_none_or(|on_hire| hours.and(on_hire).next(0, hired_s).is_some())
    }
}
