//! The `windmoor` command.

fn main() -> std::process::ExitCode {
    windmoor::command_line(std::env::args_os()).into()
}
