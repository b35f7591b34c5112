//! Dispatch of one kind of event to the one system that handles it.

use bevy_ecs::prelude::{In, InMut, IntoSystem, World};
use bevy_ecs::system::BoxedSystem;

/// A `bevy_ecs` system whose inputs are a run's context `C` and an event's data `I`.
///
/// The engine owns the system, which is several times cheaper than running a schedule and
/// leaves no doubt about the order. The context is lent, as a resource would cost a lookup.
pub struct Handler<C: 'static, I: 'static>(BoxedSystem<Inputs<C, I>>);

type Inputs<C, I> = (InMut<'static, C>, In<I>);

impl<C: 'static, I: 'static> Handler<C, I> {
    /// Binds a system to the world in which it will run.
    pub fn new<M>(world: &mut World, system: impl IntoSystem<Inputs<C, I>, (), M>) -> Self {
        let mut system: BoxedSystem<Inputs<C, I>> = Box::new(IntoSystem::into_system(system));
        system.initialize(world);
        Self(system)
    }

    /// Runs the system to its end, deferred commands included.
    ///
    /// # Panics
    /// If the world lacks an entity or a resource that the system reads, which is a fault in the model.
    #[inline]
    pub fn run(&mut self, context: &mut C, input: I, world: &mut World) {
        if let Err(error) = self.0.run((context, input), world) {
            panic!("a system could not run: {error}");
        }
    }
}
