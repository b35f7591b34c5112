//! Ctrl-C, for commands that have something to keep when it comes.

use std::sync::OnceLock;

use windmoor_studies::Halt;

/// What shells give a command that Ctrl-C has ended.
pub(crate) const INTERRUPTED: u8 = 130;

/// From now on Ctrl-C raises this flag. While it stays raised, another ends the process.
pub(crate) fn on_ctrl_c() -> Halt {
    static HALT: OnceLock<Halt> = OnceLock::new();
    let listen = || {
        let halt = Halt::default();
        let flag = halt.clone();
        let listening = ctrlc::set_handler(move || match flag.is_raised() {
            true => std::process::exit(INTERRUPTED.into()),
            false => flag.raise(),
        });
        if let Err(error) = listening {
            super::warn(format_args!("Ctrl-C will end the command at once: {error}"));
        }
        halt
    };
    let halt = HALT.get_or_init(listen);
    halt.lower();
    halt.clone()
}

/// Warns of a search that Ctrl-C has cut short.
pub(crate) fn warn_if(interrupted: bool) {
    if interrupted {
        super::warn("the search was interrupted, so this is the best so far");
    }
}
