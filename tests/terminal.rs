//! The prompt, in a real terminal.

use std::io::{Read, Write};
use std::process::Child;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::Duration;

use pty_process::blocking::{Command, Pty, open};

/// Long enough for any machine: it only keeps a failure from hanging.
const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Terminal {
    keyboard: Arc<Pty>,
    /// It has no buffer, so a program that prints much must wait for the test to read.
    screen: Receiver<Vec<u8>>,
    unread: String,
    program: Child,
}

impl Terminal {
    pub(crate) fn new(arguments: &[&str]) -> Self {
        let (pty, pts) = open().unwrap();
        pty.resize(pty_process::Size::new(40, 120)).unwrap();
        let command = Command::new(env!("CARGO_BIN_EXE_windmoor")).args(arguments);
        let program = command.env("TERM", "xterm").env_remove("RUST_LOG").spawn(pts).unwrap();
        let (keyboard, (shown, screen)) = (Arc::new(pty), sync_channel(0));
        let pty = Arc::clone(&keyboard);
        std::thread::spawn(move || {
            let mut bytes = [0; 4_096];
            while let Ok(count @ 1..) = (&*pty).read(&mut bytes)
                && shown.send(bytes[..count].to_vec()).is_ok()
            {}
        });
        Self { keyboard, screen, unread: String::new(), program }
    }

    pub(crate) fn see(&mut self, text: &str) {
        while !self.unread.contains(text) {
            let more = self.screen.recv_timeout(PATIENCE);
            let more = more.unwrap_or_else(|_| panic!("no `{text}` in {:?}", self.unread));
            self.unread += &String::from_utf8_lossy(&more);
        }
        self.unread.drain(..self.unread.find(text).unwrap() + text.len());
    }

    /// Presses some keys, and waits for each text in turn.
    pub(crate) fn press(&mut self, keys: &str, texts: &[&str]) {
        (&*self.keyboard).write_all(keys.as_bytes()).unwrap();
        texts.iter().for_each(|text| self.see(text));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.program.kill().and_then(|()| self.program.wait());
    }
}

#[test]
fn the_prompt_completes_remembers_and_survives_ctrl_c() {
    const PROMPT: &str = "Z> ";
    let mut terminal = Terminal::new(&["step", "hywind-40", "--years", "10"]);
    terminal.see("2025-01-01T00:00:00Z> ");
    terminal.press("unt\t2025-02\r", &["at 2025-02-01T00:00:00Z", PROMPT]);
    terminal.press("bre\tlife_end\t\r", &["breakpoint 1 is set on life_ended", PROMPT]);
    terminal.press("\x1b[A\r", &["breakpoint 2 is set on life_ended", PROMPT]);
    terminal.press("nonsense\r", &["is not a command", PROMPT]);
    terminal.press("half a line\x03", &["\n", PROMPT]);
    terminal.press("trace trace\r", &["tracing any fact", PROMPT]);
    terminal.press("run\r", &["TRACE"]);
    terminal.press("\x03", &["interrupted", PROMPT]);
    terminal.press("map\r", &["north is up", PROMPT]);
    terminal.press("\x04", &[]);
    while terminal.screen.recv_timeout(PATIENCE).is_ok() {}
    assert!(terminal.program.wait().unwrap().success());
}
