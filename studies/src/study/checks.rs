//! The mistakes in a study that show without opening its world.

use indexmap::{IndexMap, IndexSet};
use windmoor_worlds::Problem;
use windmoor_worlds::notation::{Node, Reader};

use super::design::TAGUCHI_LEVELS;
use super::format::{Design, FORMAT_VERSION, Factor, Spec, fields, path_of};
use crate::paired::metric_place;

/// A world or a newer format is refused outright, as its fields would draw misleading complaints.
pub(super) fn check_kind(tree: &Node) -> Result<(), Problem> {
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

/// Tells `reader` of the mistakes that involve more than one field, or the names of metrics.
pub(super) fn check_spec(spec: &Spec, tree: &Node, reader: &mut Reader) {
    Checker { spec, tree, reader }.check();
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
        for (name, factor) in &spec.factors {
            self.factor(name, factor);
        }
        self.overlaps();
    }

    /// Two factors may set one field only by options that all give it the same value.
    fn overlaps(&mut self) {
        let (spec, mut setters) = (self.spec, IndexMap::<_, Vec<_>>::new());
        for (name, factor) in &spec.factors {
            // One at a time, no point has the options of two factors.
            let options = factor.options.values().filter(|_| spec.design != Design::OneAtATime);
            let fixed =
                options.flatten().map(|it| (path_of(it).to_owned(), Some(it.replace(' ', ""))));
            let mut clashes = IndexSet::new();
            for (path, value) in factor.paths(name).into_iter().map(|it| (it, None)).chain(fixed) {
                let earlier = setters.entry(path.clone()).or_default();
                let clash =
                    earlier.iter().find(|(other, its_value): &&(&String, Option<String>)| {
                        value.is_none() || (*other != name && *its_value != value)
                    });
                clashes.extend(
                    clash.map(|(other, _)| format!("`{other}` and `{name}` both set `{path}`")),
                );
                earlier.push((name, value));
            }
            for message in clashes {
                self.fault(&["factors", name], message, "let one factor set each field");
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
        let mut labels = IndexSet::new();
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
