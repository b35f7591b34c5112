//! A study as written, and the mistakes that show without opening its world.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use windmoor_worlds::notation::{Node, Origin, Reader, Source};
use windmoor_worlds::{InputError, Problem, suggest};

use super::builtin::{BUILT_IN, built_in_studies};
use super::design::TAGUCHI_LEVELS;
use super::format::{Design, FORMAT_VERSION, Factor, Spec, fields};
use crate::paired::{Change, metric_place};

/// A study that has been read.
#[derive(Clone, Debug)]
pub struct StudyFile {
    pub(super) name: String,
    pub(super) spec: Spec,
    /// The studies that make it up, if it is a suite.
    pub(super) parts: Vec<StudyFile>,
    text: String,
    tree: Node,
}

impl StudyFile {
    /// Opens a built-in study by name, or else a file by its path.
    pub fn open(name_or_path: &Path) -> Result<Self, InputError> {
        let source = find(name_or_path, Path::new("")).map_err(InputError::from)??;
        let folder = source.folder.clone();
        let mut file = Self::read(source)?;
        for (number, name) in (1..).zip(file.spec.parts.clone()) {
            let place = file.place(&["parts", &format!("{number}")]);
            let part = Self::read(find(name.as_ref(), &folder).map_err(|p| place.locate(p))??)?;
            let refuse =
                |message: &str, cure| Err(place.locate(Problem::new(message, cure)).into());
            if !part.spec.parts.is_empty() {
                return refuse("this part has parts of its own", "list those here instead");
            } else if file.parts.iter().any(|other| other.name.eq_ignore_ascii_case(&part.name)) {
                return refuse("an earlier part has the same name", "rename one of the files");
            }
            file.parts.push(part);
        }
        Ok(file)
    }

    fn read(source: Source) -> Result<Self, InputError> {
        let stem = Path::new(&source.label).file_stem().unwrap_or_default();
        let (name, text) = (stem.to_string_lossy().into_owned(), source.text.clone());
        let (mut problems, mut reader) = (InputError::default(), Reader::default());
        let tree = Node::parse(source, &mut problems)?;
        check_kind(&tree)?;
        let spec = reader.read(&tree);
        Checker { spec: &spec, tree: &tree, reader: &mut reader }.check();
        problems.absorb(reader.into_problems());
        problems.or_ok(Self { name, spec, parts: Vec::new(), text, tree })
    }

    /// Its one line about itself.
    pub fn description(&self) -> &str {
        &self.spec.description
    }

    /// Its text, comments included.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it is made up of other studies.
    pub fn is_suite(&self) -> bool {
        !self.parts.is_empty()
    }

    /// The value at a path, or the nearest above it that was written.
    pub(super) fn place(&self, path: &[&str]) -> &Node {
        self.tree.at_or_above(path)
    }

    /// Where each item of the list at `path` stands.
    pub(super) fn origins(&self, path: &[&str]) -> impl Iterator<Item = Arc<Origin>> {
        let list = self.place(path);
        (1..).map(move |item: usize| {
            Origin::of(list.child(&item.to_string()).unwrap_or(list)).into()
        })
    }

    /// The settings that are listed at `path`.
    pub(super) fn changes(&self, path: &[&str], settings: &[String]) -> Vec<Change> {
        let placed = settings.iter().cloned().zip(self.origins(path));
        placed.map(|(setting, origin)| Change { origin, setting }).collect()
    }
}

/// The outer error is that there is no such study, and the inner that it cannot be read.
fn find(name: &Path, folder: &Path) -> Result<Result<Source, InputError>, Problem> {
    let (typed, path) = (name.to_string_lossy(), folder.join(name));
    if let Some((label, text)) = BUILT_IN.iter().find(|(known, _)| *known == typed) {
        return Ok(Ok(Source::in_no_file(label, *text)));
    } else if path.exists() {
        return Ok(Source::read(&path));
    }
    let cure = match path.with_extension("ron").exists() {
        true => format!("did you mean `{}`?", name.with_extension("ron").display()),
        false => suggest(&typed, &built_in_studies().collect::<Vec<_>>()),
    };
    Err(Problem::new(format!("`{}` is neither a file nor a built-in study", path.display()), cure))
}

/// A world or a newer format is refused outright, as its fields would draw misleading complaints.
fn check_kind(tree: &Node) -> Result<(), Problem> {
    if let Some(field) = ["extends", "layout"].into_iter().find_map(|key| tree.child(key)) {
        let cure = "a study names its world in `world`; `windmoor study brooks-tugs --show` is one";
        return Err(field.locate(Problem::new("this is a world, and not a study", cure)));
    }
    match tree.child("version") {
        Some(version)
            if version.written().parse().is_ok_and(|of: u64| of > FORMAT_VERSION.into()) =>
        {
            let message = format!("this study has format version {}", version.written());
            let cure = format!("upgrade windmoor, which reads up to version {FORMAT_VERSION}");
            Err(version.locate(Problem::new(message, cure)))
        }
        _ => Ok(()),
    }
}

impl Factor {
    /// The fields that it sets, given its name.
    pub(super) fn paths(&self, name: &str) -> Vec<String> {
        match self.fields.is_empty() && self.options.is_empty() {
            true => vec![name.to_owned()],
            false => self.fields.clone(),
        }
    }

    /// How many levels it has, in any design but a hypercube.
    pub(super) fn level_count(&self) -> usize {
        self.range.as_ref().map_or(self.levels.len() + self.options.len(), |_| self.steps as usize)
    }
}

struct Checker<'a> {
    spec: &'a Spec,
    tree: &'a Node,
    reader: &'a mut Reader,
}

impl Checker<'_> {
    fn fault(&mut self, path: &[&str], message: impl Into<String>, cure: impl Into<String>) {
        self.report(path, Problem::new(message, cure));
    }

    fn report(&mut self, path: &[&str], problem: Problem) {
        if self.reader.is_sound(path) {
            self.reader.fault_at(self.tree, path, problem);
        }
    }

    fn check(&mut self) {
        let spec = self.spec;
        if !spec.parts.is_empty() {
            for field in fields().iter().map(|field| field.path.as_str()) {
                if !["version", "description", "parts"].contains(&field)
                    && self.tree.child(field).is_some()
                {
                    let message = format!("a study with `parts` cannot have `{field}`");
                    self.fault(&[field], message, "move it into the parts");
                }
            }
            return;
        }
        if spec.world.is_none() && self.reader.is_sound(&["parts"]) {
            self.fault(&["world"], "`world` is missing", "add one, as in `world: \"hywind-40\",`");
        }
        if spec.responses.is_empty() {
            self.fault(&["responses"], "there are no responses", "name a metric, or leave it out");
        }
        if spec.factors.is_empty()
            && spec.design != Design::Grid
            && self.reader.is_sound(&["factors"])
        {
            self.fault(&["design"], "this design has nothing to vary", "add `factors`");
        }
        for (number, response) in (1..).zip(&spec.responses) {
            self.metric(&["responses", &format!("{number}"), "metric"], &response.metric);
        }
        if let Some(until) = &spec.until {
            self.metric(&["until", "metric"], &until.metric);
            if until.max_runs < spec.runs {
                let message = format!("`until` allows {} runs, fewer than `runs`", until.max_runs);
                self.fault(&["until", "max_runs"], message, "raise `until.max_runs`");
            }
        }
        let mut setters = IndexMap::new();
        for (name, factor) in &spec.factors {
            self.factor(name, factor);
            for path in factor.paths(name) {
                if let Some(other) = setters.insert(path.clone(), name) {
                    let message = format!("`{other}` and `{name}` both set `{path}`");
                    self.fault(&["factors", name], message, "let one factor set each field");
                }
            }
        }
    }

    fn metric(&mut self, path: &[&str], name: &str) {
        if let Err(problem) = metric_place(name) {
            self.report(path, problem);
        }
    }

    fn factor(&mut self, name: &str, factor: &Factor) {
        let kinds = [!factor.levels.is_empty(), factor.range.is_some(), !factor.options.is_empty()];
        let (count, design) = (factor.level_count(), self.spec.design);
        let is_sampled = matches!(design, Design::LatinHypercube(_));
        let mut labels = indexmap::IndexSet::new();
        let (complaint, cure) = if kinds.iter().filter(|&&is_given| is_given).count() != 1 {
            ("needs just one of `levels`, `range` and `options`", "write `levels: [1, 2]`, for one")
        } else if kinds[2] && (factor.scale || factor.whole || !factor.fields.is_empty()) {
            ("has `options`, which name their own fields", "remove `fields`, `scale` and `whole`")
        } else if factor.range.as_ref().is_some_and(|range| range.low >= range.high) {
            ("has an empty range", "write the lower number first")
        } else if factor.range.as_ref().is_some_and(|range| {
            let is_tight = !is_sampled && range.high - range.low < f64::from(factor.steps - 1);
            factor.whole
                && !factor.scale
                && (is_tight || range.low.fract() != 0.0 || range.high.fract() != 0.0)
        }) {
            (
                "cannot take its steps in whole numbers",
                "give whole ends, and no more `steps` than fit",
            )
        } else if !factor.levels.iter().all(|level| labels.insert(&level.label)) {
            ("has a level twice", "list each once")
        } else if factor.scale && factor.levels.iter().any(|level| level.number().is_none()) {
            ("scales by something that is not a number", "write levels such as [0.8, 1.2]")
        } else if design == Design::Taguchi && !TAGUCHI_LEVELS.contains(&count) {
            ("does not fit a Taguchi array", "give it 2 to 7 levels, or choose another design")
        } else {
            return;
        };
        self.fault(&["factors", name], format!("the factor `{name}` {complaint}"), cure);
    }
}
