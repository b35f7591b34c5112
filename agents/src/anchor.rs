//! An anchor, which may hold the lines of several berths.

use bevy_ecs::prelude::Component;

#[derive(Component, Clone, Copy, Debug, Default)]
pub(crate) struct Anchor {
    /// Whether a storm has pulled it out, and it has not been replaced.
    pub(crate) has_failed: bool,
    /// Disposal is paid once for each storm, with the replacement of one of its anchors.
    pub(crate) disposals: u32,
}
