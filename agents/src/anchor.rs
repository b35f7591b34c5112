//! An anchor, which may hold the lines of several berths.

use bevy_ecs::prelude::Component;

/// Whether any turbine pulls on an anchor.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub(crate) enum Anchor {
    /// It holds this many moored turbines.
    Loaded(usize),
    Slack,
}

impl Anchor {
    pub(crate) fn new(lines: usize) -> Self {
        if lines == 0 { Self::Slack } else { Self::Loaded(lines) }
    }

    pub(crate) fn take_line(&mut self) {
        *self = match *self {
            Self::Loaded(lines) => Self::Loaded(lines + 1),
            Self::Slack => Self::Loaded(1),
        };
    }

    pub(crate) fn drop_line(&mut self) {
        let Self::Loaded(lines) = *self else { panic!("a slack anchor has no line to drop") };
        *self = Self::new(lines - 1);
    }
}
