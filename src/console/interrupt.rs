//! Ctrl-C, for commands that have something to keep when it comes.

use std::sync::OnceLock;

use windmoor_studies::Halt;

/// What shells give a command that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// From now on Ctrl-C raises this flag. While it stays raised, another ends the process.
pub(crate) fn on_ctrl_c() -> Halt {
    static HALT: OnceLock<Halt> = OnceLock::new();
    let listen = || {
        let halt = Halt::default();
        let flag = halt.clone();
        let listening = ctrlc::set_handler(move || match flag.is_raised() {
            true => std::process::exit(INTERRUPTED),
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
