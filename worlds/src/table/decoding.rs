//! Other crates' decoders, which damaged bytes may make fail in any way.

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::Problem;

thread_local! {
    static IS_DECODING: Cell<bool> = const { Cell::new(false) };
}

/// Runs a decoder, and turns its error or its panic into a mistake in the file.
pub(super) fn decoding<T, E: Display>(
    format: &str,
    decode: impl FnOnce() -> Result<T, E>,
) -> Result<T, Problem> {
    // A panic is printed before it can be caught. Any other is still reported as before.
    static QUIETENED: Once = Once::new();
    QUIETENED.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_DECODING.get() {
                report(panic);
            }
        }));
    });
    IS_DECODING.set(true);
    let decoded = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_DECODING.set(false);
    let why = match decoded {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => error.to_string(),
        Err(_) => "it is damaged".to_owned(),
    };
    let message = format!("cannot read this {format} file: {why}");
    Err(Problem::new(message, "download it again, or convert it to CSV"))
}
