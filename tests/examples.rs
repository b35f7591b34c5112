//! The manual's examples, run in order in an empty folder for each page.

use std::path::Path;
use std::process::Command;

use crate::manual::{page, pages};
use crate::support::{Folder, assert_mentions};

/// Options that cut a command down to a test's size, wherever the command takes them.
const SMALL: [(&str, &str); 4] =
    [("--years", "2"), ("--runs", "2"), ("--storms", "500"), ("--evaluations", "40")];

/// Each fenced block, as its language and its text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

fn cut_down(folder: &Folder, words: &mut Vec<String>) {
    let names = words.iter().map(String::as_str).take_while(|word| !word.starts_with('-'));
    let help = folder.ok(&names.chain(["--help"]).collect::<Vec<_>>());
    let has = |word: &str| words.iter().any(|typed| typed == word);
    let is_taken = |option: &str| match option {
        // Several runs would make a folder of the log.
        "--runs" if has("--record") => false,
        _ => !has("step") && !has("--show") && help.contains(&format!("    {option} <")),
    };
    let small: Vec<_> = SMALL.into_iter().filter(|(option, _)| is_taken(option)).collect();
    for option in small.iter().map(|&(option, _)| option).chain(["--seconds"]) {
        if let Some(place) = words.iter().position(|word| word == option) {
            words.drain(place..place + 2);
        }
    }
    words.extend(small.into_iter().flat_map(<[_; 2]>::from).map(String::from));
}

/// Makes the files that an example takes for the user's own.
fn provide(folder: &Folder, words: &[String]) {
    for (before, name) in words.iter().zip(&words[1..]) {
        match (before.as_str(), name.as_str()) {
            _ if folder.path(name).exists() => {}
            ("weather" | "--weather", _) => folder.write(name, crate::weather_files::plain()),
            ("--layout", _) => folder.write(name, "x_m,y_m,yaw_deg\n0,0,20\n900,0,0\n"),
            ("new" | "--out", _) => {}
            (_, "farm.ron" | "base.ron") => drop(folder.ok(&["new", name])),
            _ => {}
        }
    }
}

fn run_line(folder: &Folder, line: &str) {
    let mut words = shlex::split(line).unwrap().split_off(1);
    provide(folder, &words);
    cut_down(folder, &mut words);
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    match words[0] {
        // Other tools' files are not here, so this shows only that the arguments are right.
        "import" => assert_mentions(&folder.refused(&words), &[words[2]]),
        _ => drop(folder.ok(&words)),
    }
}

/// Saves a block under the name in its first line, and checks it if it is a whole world or study.
fn save(folder: &Folder, language: &str, block: &str) {
    let first = block.lines().next().unwrap();
    let name = first.strip_prefix("// ").or(first.strip_prefix("# "));
    let name = name.filter(|name| name.ends_with(&format!(".{language}"))).unwrap_or("example.ron");
    folder.write(name, block);
    if language == "ron" && block.contains("version: 1") {
        folder.ok(&match block.contains("    world: ") {
            true => vec!["study", name, "--check"],
            false => vec!["check", name, "--weather", "site.csv"],
        });
    }
}

/// Gives the number of commands on the page.
fn run_page(text: &str) -> usize {
    let (folder, mut commands) = (Folder::new(), 0);
    folder.write("site.csv", crate::weather_files::plain());
    for (language, block) in blocks(text) {
        let block = block.replace("\\\n", "");
        match language {
            "ron" | "csv" => save(&folder, language, &block),
            "sh" => {
                let lines = block.lines().filter(|line| line.starts_with("windmoor "));
                commands += lines.map(|line| run_line(&folder, line)).count();
            }
            _ => {}
        }
    }
    commands
}

#[test]
fn every_command_and_world_in_the_manual_works() {
    let (mut commands, mut broken) = (0, Vec::new());
    for (path, text) in pages() {
        match std::panic::catch_unwind(|| run_page(&text)) {
            Ok(count) => commands += count,
            Err(_) => broken.push(path),
        }
    }
    assert!(broken.is_empty(), "examples fail in {broken:?}");
    assert!(commands > 60, "only {commands} commands were found");
}

/// What the worked audit shows is shortened, so each of its lines must be among those printed.
#[test]
fn the_worked_audit_prints_what_the_manual_shows() {
    let (folder, audit) = (Folder::new(), page("docs/audit.md"));
    let programs = Path::new(env!("CARGO_BIN_EXE_windmoor")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let transcripts: String = blocks(&audit).map(|(_, block)| format!("\n{block}")).collect();
    let transcripts = transcripts.replace("|\n", "| ");
    let squeezed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    // jq is not on every machine.
    let exchanges = transcripts.split("\n$ ").skip(1).filter(|it| !it.starts_with("jq "));
    assert!(exchanges.clone().count() >= 4, "the audit's commands were not found");
    for exchange in exchanges {
        let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let typed = shown.lines().filter_map(|line| Some(line.split_once("Z> ")?.1));
        folder.write("typed", typed.collect::<Vec<_>>().join("\n"));
        let mut shell = Command::new("sh");
        shell.current_dir(folder.path("")).env("PATH", &path);
        let output = shell.args(["-c", &format!("({command}) <typed")]).output().unwrap();
        let status = i32::from(shown.contains("verification failed"));
        assert_eq!(output.status.code(), Some(status), "{command}: {output:?}");
        let printed = squeezed(&String::from_utf8(output.stdout).unwrap());
        for line in shown.lines() {
            assert_mentions(&printed, &[&squeezed(line.trim_end_matches("..."))]);
        }
    }
}
