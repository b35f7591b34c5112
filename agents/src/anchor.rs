//! An anchor, which may hold the lines of several berths.

use bevy_ecs::prelude::Component;

#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub(crate) struct Anchor {
    /// How many turbines are at the berths that it holds.
    turbines: usize,
    /// Whether a storm has pulled it out, and it has not been replaced.
    pub(crate) has_failed: bool,
    /// Disposal is paid once for each storm, with the replacement of one of its anchors.
    pub(crate) disposals: u32,
}

impl Anchor {
    pub(crate) fn new(turbines: usize) -> Self {
        Self { turbines, has_failed: false, disposals: 0 }
    }

    pub(crate) fn take_line(&mut self) {
        self.turbines += 1;
    }

    pub(crate) fn drop_line(&mut self) {
        self.turbines = self.turbines.checked_sub(1).expect("a slack anchor has no line to drop");
    }
}
