//! Dispatch of one kind of event to the one system that handles it.

use bevy_ecs::prelude::{In, IntoSystem, World};
use bevy_ecs::system::BoxedSystem;

/// A `bevy_ecs` system that takes an event's data as its input.
///
/// The engine owns the system, which is several times cheaper than running a schedule and
/// leaves no doubt about the order.
pub struct Handler<I: 'static>(BoxedSystem<In<I>>);

impl<I: 'static> Handler<I> {
    /// Binds a system to the world in which it will run.
    pub fn new<M>(world: &mut World, system: impl IntoSystem<In<I>, (), M>) -> Self {
        let mut system: BoxedSystem<In<I>> = Box::new(IntoSystem::into_system(system));
        system.initialize(world);
        Self(system)
    }

    /// Runs the system to its end, deferred commands included.
    ///
    /// # Panics
    /// If the world lacks a resource that the system reads, which is a fault in the model.
    #[inline]
    pub fn run(&mut self, input: I, world: &mut World) {
        if let Err(error) = self.0.run(input, world) {
            panic!("a system could not run: {error}");
        }
    }
}
