//! The manual against the product.

use std::path::{Path, PathBuf};

use windmoor_replays::Fact;
use windmoor_worlds::World;
use windmoor_worlds::notation::FieldDoc;

use crate::support::{Folder, Run, scenario};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The README and every page of the manual, with its text.
pub(crate) fn pages() -> Vec<(PathBuf, String)> {
    let paths = std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([root().join("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

pub(crate) fn page(name: &str) -> String {
    std::fs::read_to_string(root().join(name)).unwrap()
}

/// The reference of world fields. A record that stands in several places is listed in the first.
fn field_reference() -> String {
    let mut text = "# World fields\n\n\
        Every field of a world, by the path that `--set` takes. `*` stands for an entry's name or an item's number.\n\
        This page is made from the comments in `worlds/src/schema/`: after changing them, run `UPDATE_DOCS=1 cargo test manual`.\n"
        .to_owned();
    let fields = World::fields();
    let inside = |path: &str| -> Vec<(String, &String)> {
        let below = fields
            .iter()
            .filter_map(|field| Some((field.path.strip_prefix(path)?.to_owned(), &field.meaning)));
        below.filter(|(rest, _)| rest.starts_with(['.', '='])).collect()
    };
    let (mut listed, mut skipped): (Vec<&FieldDoc>, Option<String>) = (Vec::new(), None);
    for field in &fields {
        if skipped.as_ref().is_some_and(|path| {
            field.path.strip_prefix(path).is_some_and(|rest| rest.starts_with(['.', '=']))
        }) {
            continue;
        }
        let own = inside(&field.path);
        if listed.is_empty() || (!field.path.contains(['.', '=']) && !own.is_empty()) {
            let heading = if listed.is_empty() {
                "The top level".to_owned()
            } else {
                format!("`{}`", field.path)
            };
            text += &format!(
                "\n## {heading}\n\n| Field | Takes | Default | Meaning |\n|---|---|---|---|\n"
            );
        }
        let twin = listed.iter().find(|other| own.len() > 3 && inside(&other.path) == own);
        let default = match field.default.as_deref() {
            None => "required".to_owned(),
            Some(default) if default.is_empty() || default.starts_with('(') => String::new(),
            Some(default) => format!("`{default}`"),
        };
        let same =
            twin.map(|twin| format!(" It has the fields of `{}`.", twin.path)).unwrap_or_default();
        text += &format!(
            "| `{}` | {} | {default} | {}{same} |\n",
            field.path, field.shape, field.meaning
        );
        skipped = twin.map(|_| field.path.clone());
        listed.push(field);
    }
    text
}

#[test]
fn the_field_reference_is_current() {
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(root().join("docs/world-fields.md"), field_reference()).unwrap();
    }
    assert!(
        page("docs/world-fields.md") == field_reference(),
        "run UPDATE_DOCS=1 cargo test manual"
    );
}

#[test]
fn every_metric_and_command_is_documented() {
    let results = page("docs/results.md");
    for metric in Run::new(&scenario("hywind-40", &["years=1"]), 1).results().metrics() {
        let part = metric.name.trim_end_matches("_cost_per_year").trim_end_matches("_downtime");
        assert!(
            results.contains(&format!("`{}`", metric.name))
                || results.contains(&format!("`{part}`")),
            "{}",
            metric.name
        );
    }
    let (help, commands) = (Folder::new().ok(&["--help"]), page("docs/commands.md"));
    let listed =
        help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    for command in listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
    {
        assert!(command == "help" || commands.contains(&format!("`{command}")), "{command}");
    }
}

fn anchor_of(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
}

#[test]
fn every_page_is_in_the_index_and_every_link_leads_somewhere() {
    let readme = page("README.md");
    for (path, text) in pages() {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(
            name == "README.md" || readme.contains(&format!("(docs/{name})")),
            "{name} is not in the README"
        );
        for link in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_anchor = || {
                let text = std::fs::read_to_string(&target).unwrap();
                text.lines().filter(|line| line.starts_with('#')).any(|it| anchor_of(it) == anchor)
            };
            let is_sound = target.exists() && (anchor.is_empty() || has_anchor());
            assert!(link.contains("://") || is_sound, "{name} links to {link}");
        }
    }
}

/// The fields of each kind, as some run has them, are in the manual's table.
pub(crate) fn assert_documented(fact: &Fact) {
    let manual = include_str!("../docs/logs.md");
    let start = format!("| `{}` |", fact.kind());
    let row = manual.lines().rfind(|line| line.starts_with(&start));
    let row = row.unwrap_or_else(|| panic!("docs/logs.md has no row for `{}`", fact.kind()));
    let listed: Vec<_> = row.split('|').nth(2).unwrap().split('`').skip(1).step_by(2).collect();
    let fields = serde_json::to_value(fact).unwrap();
    for field in fields.as_object().unwrap().keys().filter(|field| *field != "kind") {
        assert!(
            listed.contains(&field.as_str()),
            "docs/logs.md lacks `{field}` of `{}`",
            fact.kind()
        );
    }
}

#[test]
fn the_manual_describes_every_field_of_a_study() {
    let manual = include_str!("../docs/studies.md");
    for field in windmoor_studies::study::fields() {
        let name = field.path.rsplit('=').next().unwrap();
        assert!(manual.contains(&format!("`{name}")), "docs/studies.md lacks `{name}`");
    }
}
