//! A world as written: its file, the worlds that it extends, and overrides.

use std::path::{Path, PathBuf};

use crate::checks::check;
use crate::farm_files::read_named_files;
use crate::notation::{Node, Origin, Reader, Setting, Source, Value};
use crate::problem::nearest;
use crate::schema::FORMAT_VERSION;
use crate::{BUILT_IN_WORLDS, InputError, Problem, World, built_in_world};

/// The longest chain of worlds that extend one another.
const MAX_CHAIN: usize = 32;

/// A world that has been parsed but not yet checked.
#[derive(Clone, Debug)]
pub struct Draft {
    tree: Node,
    /// The label of its file, and then of each that the last extends.
    layers: Vec<String>,
    /// Mistakes met so far that did not stop the reading.
    problems: InputError,
}

impl Draft {
    /// Opens a built-in world by name, or else a file by its path.
    pub fn open(name_or_path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::from_source(find(name_or_path.as_ref(), Path::new(""), None)?)
    }

    /// Opens the world that another file names at `place`. A path starts from that file's folder.
    pub fn open_from(place: &Node, name_or_path: &str) -> Result<Self, InputError> {
        Self::from_source(find(Path::new(name_or_path), &Origin::of(place).folder, Some(place))?)
    }

    /// Parses a world that is in no file. Messages call it `label`.
    pub fn from_text(label: &str, text: &str) -> Result<Self, InputError> {
        Self::from_source(Source::in_no_file(label, text))
    }

    fn from_source(mut next: Source) -> Result<Self, InputError> {
        let mut problems = InputError::default();
        let mut chain: Vec<(PathBuf, String)> = Vec::new();
        let mut layers = Vec::new();
        let mut tree = loop {
            chain.push((identity(&next), next.label.clone()));
            let folder = next.folder.clone();
            let mut layer = Node::parse(next, &mut problems)?;
            check_version(&mut layer, &mut problems)?;
            let Some(extends) = layer.take("extends").filter(|node| !node.is_none()) else {
                break layer;
            };
            layers.push(layer);
            next = find_base(&extends, &folder, &chain)?;
        };
        while let Some(layer) = layers.pop() {
            tree.overlay(layer);
        }
        Ok(Self { tree, layers: chain.into_iter().map(|(_, label)| label).collect(), problems })
    }

    /// Overrides a field with `path=value`. Messages call the setting `label`, and a mistake in
    /// it is reported by [`Self::check`] with the others.
    pub fn set(&mut self, label: &str, setting: &str) {
        self.set_from(&Origin::argument(label), setting);
    }

    /// The same for a setting that was given at some place.
    pub fn set_from(&mut self, origin: &Origin, setting: &str) {
        let applied =
            Setting::parse_from(origin, setting).and_then(|setting| self.tree.apply(&setting));
        if let Err(error) = applied {
            self.problems.absorb(error);
        }
    }

    /// A warning for each field that was given in vain, as a lower layer has one that overrules it.
    pub fn overruled(&self) -> Vec<String> {
        let has_thrust = || {
            self.check().is_ok_and(|world| world.turbine.rows().iter().all(|row| row.ct.is_some()))
        };
        let curve = self.in_vain("turbine", ["curve", "constant_ct"], "None");
        let warnings = [
            curve.filter(|_| has_thrust()).map(|warning| format!("the thrust in {warning}")),
            self.in_vain("economics", ["price_per_mwh", "prices"], "None"),
            self.in_vain("weather", ["steady_wind_m_s", "files"], "[]"),
        ];
        warnings.into_iter().flatten().collect()
    }

    /// The warning if `field` stands in a higher layer than `ruler`, which `none` would switch off.
    fn in_vain(&self, section: &str, [field, ruler]: [&str; 2], none: &str) -> Option<String> {
        // A setting has no depth, and so lies above every file.
        let depth = |field: &str| {
            let node = self.tree.child(section)?.child(field).filter(|node| node.is_given())?;
            let source = &node.span.source;
            let layer = self.layers.iter().position(|label| *label == source.label);
            Some(layer.filter(|_| !source.is_argument))
        };
        (depth(field)? < depth(ruler)?).then(|| {
            format!(
                "`{section}.{field}` has no effect, as the world sets `{section}.{ruler}`; set that to {none} to use it"
            )
        })
    }

    /// The RON of the field that a setting's path names, with defaults and tables written out.
    pub fn field(&self, path: &str) -> Result<String, InputError> {
        let tree = self.check()?.to_tree()?;
        let found = Setting::parse("path", &format!("{path}=0"))?.find(&tree);
        let cure = "check the path against the reference of world fields";
        let lacking = || Problem::new(format!("the world has no field `{path}`"), cure).into();
        found.map(|field| field.written().to_owned()).ok_or_else(lacking)
    }

    /// The text of a file that gives the same world from any folder.
    ///
    /// A built-in world keeps its comments and credits. Any other is written out whole, with the
    /// paths of its weather made absolute.
    pub fn to_standalone_ron(&self) -> Result<String, InputError> {
        let (world, source) = (self.check()?, &self.tree.span.source);
        if built_in_world(&source.label).is_some() {
            return Ok(source.text.clone());
        }
        Ok(world.to_portable_ron())
    }

    /// The checked world, with its layout and curve read from their files, or every mistake.
    pub fn check(&self) -> Result<World, InputError> {
        let mut reader = Reader::default();
        let mut world: World = reader.read(&self.tree);
        read_named_files(&mut world, &mut reader);
        check(&world, &self.tree, &mut reader);
        let mut problems = self.problems.clone();
        problems.absorb(reader.into_problems());
        problems.or_ok(world)
    }
}

/// The same for every path to one file.
fn identity(source: &Source) -> PathBuf {
    let label = Path::new(&source.label);
    let is_file = built_in_world(&source.label).is_none();
    label.canonicalize().ok().filter(|_| is_file).unwrap_or_else(|| label.to_owned())
}

fn find(name: &Path, folder: &Path, named_at: Option<&Node>) -> Result<Source, InputError> {
    let typed = name.to_string_lossy();
    if let Some(world) = built_in_world(&typed) {
        return Ok(Source::in_no_file(world.name, world.text));
    }
    let path = folder.join(name);
    if !path.exists() || path.is_dir() {
        let names: Vec<_> = BUILT_IN_WORLDS.iter().map(|world| world.name).collect();
        let cure = match nearest(&typed, &names) {
            _ if path.with_extension("ron").is_file() => {
                format!("did you mean `{}`?", name.with_extension("ron").display())
            }
            Some(name) => format!("did you mean `{name}`?"),
            None => "check the path; `windmoor worlds` lists the built-in worlds".to_owned(),
        };
        let message = format!("`{}` is neither a file nor a built-in world", path.display());
        let problem = Problem::new(message, cure);
        return Err(named_at.map_or(problem.clone(), |node| node.locate(problem)).into());
    }
    Source::read(&path)
}

fn find_base(
    extends: &Node,
    folder: &Path,
    chain: &[(PathBuf, String)],
) -> Result<Source, InputError> {
    let refuse =
        |message: String, cure: &str| Err(extends.locate(Problem::new(message, cure)).into());
    let Value::Text(name) = &extends.value else {
        let cure = "write a built-in world's name or a file's path, in double quotes";
        return refuse(format!("`extends` cannot be `{}`", extends.written()), cure);
    };
    let base = find(Path::new(name), folder, Some(extends))?;
    let base_identity = identity(&base);
    if let Some(first) = chain.iter().position(|(seen, _)| *seen == base_identity) {
        let circle: Vec<_> = chain[first..].iter().map(|(_, label)| label.as_str()).collect();
        let circle = format!("{} -> {}", circle.join(" -> "), circle[0]);
        return refuse(
            format!("worlds extend each other in a circle: {circle}"),
            "remove one `extends`, or point it at another world",
        );
    }
    if chain.len() >= MAX_CHAIN {
        let message = format!("more than {MAX_CHAIN} worlds extend one another");
        return refuse(message, "merge some; `windmoor check --resolved` prints a world whole");
    }
    Ok(base)
}

/// A newer format is refused outright, as its fields would only draw misleading complaints.
fn check_version(layer: &mut Node, problems: &mut InputError) -> Result<(), InputError> {
    if !matches!(layer.value, Value::Record(..)) {
        let cure = "a world is `( version: 1, ... )`; `windmoor new FILE` writes one to start from";
        return Err(layer.locate(Problem::new("this is not a world", cure)).into());
    }
    let cure = format!("write `version: {FORMAT_VERSION},` as the first field");
    match layer.take("version") {
        None => problems.add(|| layer.locate(Problem::new("`version` is missing", cure))),
        Some(version) => match version.value {
            Value::Number(number) if number == f64::from(FORMAT_VERSION) => {}
            Value::Number(number) if number > f64::from(FORMAT_VERSION) => {
                let message = format!("this world has format version {}", version.written());
                let cure = format!("upgrade windmoor, which reads up to version {FORMAT_VERSION}");
                return Err(version.locate(Problem::new(message, cure)).into());
            }
            _ => {
                let message = format!("`version` cannot be `{}`", version.written());
                problems.add(|| version.locate(Problem::new(message, cure)));
            }
        },
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(fields: &str, settings: &[&str]) -> Result<World, String> {
        let text = format!("(version: 1, extends: \"hywind-40\", {fields})");
        let mut draft = Draft::from_text("a.ron", &text).map_err(|error| error.to_string())?;
        settings.iter().for_each(|setting| draft.set("--set", setting));
        draft.check().map_err(|error| error.to_string())
    }

    #[test]
    fn a_removal_must_remove_something() {
        let [right, wrong] = ["minor", "minr"].map(|name| {
            (
                format!("turbine: (failures: {{\"{name}\": None}})"),
                format!("turbine.failures.{name}=None"),
            )
        });
        for error in [check(&wrong.0, &[]), check("", &[&wrong.1]), check(&wrong.0, &[&wrong.1])] {
            assert!(error.unwrap_err().contains("did you mean `minor`?"));
        }
        for world in [check(&right.0, &[]), check("", &[&right.1]), check(&right.0, &[&right.1])] {
            assert!(!world.unwrap().turbine.failures.contains_key("minor"));
        }
        for world in BUILT_IN_WORLDS {
            Draft::open(world.name).unwrap().check().unwrap();
        }
    }

    #[test]
    fn a_star_reaches_every_item_of_a_list_inside_a_variant() {
        let layout = "layout: List([(0, 0), (x_m: 900, y_m: 0)])";
        let world = check(layout, &["layout.*.row=3", "layout.2.y_m=50"]).unwrap();
        let berths: Vec<_> = world.berths().iter().map(|berth| (berth.y_m, berth.row)).collect();
        assert_eq!(berths, [(0.0, Some(3)), (50.0, Some(3))]);
    }

    #[test]
    fn a_record_keeps_what_it_leaves_out_however_that_was_given() {
        let grid = |name: &str| check("", &[&format!("layout={name}(rows: 4, columns: 6)")]);
        assert_eq!(grid("grid").unwrap(), grid("Grid").unwrap());
        let shift = |fields: &str| {
            let shift = check(fields, &["hub.day_shift=(to_h: 20)"]).unwrap().hub.day_shift;
            (shift.from_h, shift.to_h)
        };
        assert_eq!([shift("hub: (day_shift: (5, 18))"), shift("")], [(5.0, 20.0), (7.0, 20.0)]);
        let search = "fleet_search: (vessels: {\"boat\": (charter: (charter_days: 9))})";
        let charter = &check(search, &[]).unwrap().fleet_search.unwrap().vessels["boat"].charter;
        assert_eq!((charter.mobilisation_days, charter.charter_days), (14.0, 9.0));
    }

    #[test]
    fn a_setting_may_be_text_with_brackets_and_names_a_list_that_is_not_there() {
        let world = check("", &["description=Speed (m/s)"]).unwrap();
        assert_eq!(world.description, "Speed (m/s)");
        assert!(check("", &["layout=Grid(rows 4)"]).unwrap_err().contains("not valid RON"));
        let error = check("", &["hub.closed_seasons.1.to=03-01"]).unwrap_err();
        assert!(
            error.contains("`hub.closed_seasons` is not given, so it has no item `1`"),
            "{error}"
        );
    }

    #[test]
    fn a_path_with_backslashes_gets_its_own_cure() {
        for path in [r"C:\Users\new\layout.csv", r"C:\new\table.csv"] {
            let error = check(&format!("layout: File(\"{path}\")"), &[]).unwrap_err();
            assert!(error.contains("write a path with /"), "{error}");
        }
        assert!(check("years: 1 start_year: 2020", &[]).unwrap_err().contains("missing comma"));
    }
}
