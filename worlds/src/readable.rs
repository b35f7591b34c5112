//! A world as a file for people: only what differs from the defaults, with comments.

use crate::World;
use crate::notation::{FieldDoc, Node, Value};

const WIDTH: usize = 100;
const INDENT: &str = "    ";

struct Writer<'a> {
    fields: Vec<FieldDoc>,
    comments: &'a [(String, String)],
}

/// Where a value stands: by its names, and as the manual lists it, with `*` for names.
#[derive(Clone, Default)]
struct Place {
    path: String,
    pattern: String,
    depth: usize,
}

impl Place {
    fn inside(&self, key: &str, pattern: &str) -> Self {
        let joined =
            |above: &str, key: &str| format!("{above}.{key}").trim_start_matches('.').to_owned();
        Self {
            path: joined(&self.path, key),
            pattern: joined(&self.pattern, pattern),
            depth: self.depth + 1,
        }
    }
}

/// Writes a world under a `heading` of comments, leaving out fields that have their defaults.
/// Each of `comments` is a path, as `--set` takes it, and the text to put above that field.
pub fn readable_ron(world: &World, heading: &str, comments: &[(String, String)]) -> String {
    let writer = Writer { fields: World::fields(), comments };
    let body = world
        .to_tree()
        .map_or_else(|_| world.to_ron(), |tree| writer.value(&tree, &Place::default()) + "\n");
    commented(heading, "") + &body
}

/// Text as `//` lines. Nothing in it can end the comment.
fn commented(text: &str, indent: &str) -> String {
    let mut out = String::new();
    for paragraph in text.lines() {
        let mut line = format!("{indent}//");
        for word in paragraph.split(|c: char| c.is_whitespace() || c.is_control()) {
            if line.len() + 1 + word.len() > WIDTH {
                out += &(line + "\n");
                line = format!("{indent}//{}", if paragraph.starts_with("- ") { "  " } else { "" });
            }
            line = format!("{line} {word}");
        }
        out = out + line.trim_end() + "\n";
    }
    out
}

/// RON without its layout, for comparing. Text in quotes stays as it is.
fn squeezed(ron: &str) -> String {
    let mut out = String::new();
    for (index, part) in ron.split('"').enumerate() {
        match index % 2 {
            0 => out.extend(part.chars().filter(|c| !c.is_whitespace())),
            _ => out += &format!("\"{part}\""),
        }
    }
    out.replace(",)", ")").replace(",]", "]").replace(",}", "}")
}

impl Writer<'_> {
    fn comment(&self, place: &Place) -> Option<&str> {
        self.comments.iter().find(|(path, _)| *path == place.path).map(|(_, text)| text.as_str())
    }

    /// A field that is remarked on, or holds one that is, is written even so.
    fn is_default(&self, node: &Node, place: &Place) -> bool {
        let is_remarked = self.comments.iter().any(|(path, _)| {
            path.strip_prefix(&place.path)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        });
        // Variants may share a field's name and not its default.
        let mut docs = self.fields.iter().filter(|field| field.path == place.pattern).peekable();
        let is_same = |default: &String| squeezed(default) == squeezed(node.written());
        place.path != "version"
            && !is_remarked
            && docs.peek().is_some()
            && docs.all(|field| field.default.as_ref().is_some_and(is_same))
    }

    fn value(&self, node: &Node, place: &Place) -> String {
        let is_map = node.written().starts_with('{');
        let (open, close, entries): (String, _, Vec<_>) = match &node.value {
            Value::Number(_) => return node.written().trim_end_matches(".0").to_owned(),
            Value::Text(_) | Value::Word(_) => return node.written().to_owned(),
            Value::Items(Some(name), wrapped) if wrapped.len() == 1 => {
                return format!("{name}({})", self.value(&wrapped[0], place));
            }
            Value::Items(..) if !node.written().starts_with('[') => {
                return node.written().to_owned();
            }
            Value::Items(_, items) => {
                let item = |(number, item): (usize, _)| {
                    (String::new(), item, place.inside(&number.to_string(), "*"))
                };
                ("[".to_owned(), ']', (1..).zip(items).map(item).collect())
            }
            Value::Record(_, fields) if is_map => {
                let entries = fields.iter().map(|(key, field)| {
                    (
                        format!("{}: ", crate::notation::to_ron(key, 0)),
                        &field.node,
                        place.inside(key, "*"),
                    )
                });
                ("{".to_owned(), '}', entries.collect())
            }
            Value::Record(name, fields) => {
                let entries = fields
                    .iter()
                    .map(|(key, field)| (format!("{key}: "), &field.node, place.inside(key, key)));
                let entries = entries.filter(|(_, node, place)| !self.is_default(node, place));
                (format!("{}(", name.as_deref().unwrap_or_default()), ')', entries.collect())
            }
        };
        let texts: Vec<_> = entries
            .iter()
            .map(|(key, node, place)| key.clone() + &self.value(node, place))
            .collect();
        let one_line = texts.join(", ");
        let has_comments = entries.iter().any(|(.., place)| self.comment(place).is_some());
        // Room is left for the key in front.
        let fits = one_line.len() + open.len() + place.depth * INDENT.len() + 16 < WIDTH;
        if fits && place.depth > 0 && !has_comments && !one_line.contains('\n') {
            return format!("{open}{one_line}{close}");
        }
        let indent = INDENT.repeat(place.depth + 1);
        let mut out = open + "\n";
        let mut line_start = None;
        for ((_, node, place), text) in entries.iter().zip(texts) {
            let is_listed_number = close == ']' && matches!(node.value, Value::Number(_));
            if line_start
                .is_some_and(|start| is_listed_number && out.len() - start + text.len() < WIDTH)
            {
                out.pop();
                out += &format!(" {text},\n");
                continue;
            }
            out +=
                &self.comment(place).map_or(String::new(), |comment| commented(comment, &indent));
            line_start = Some(out.len());
            out += &format!("{indent}{text},\n");
        }
        format!("{out}{}{close}", INDENT.repeat(place.depth))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{BUILT_IN_WORLDS, Draft};

    #[test]
    fn every_built_in_world_reads_back_the_same() {
        for built_in in BUILT_IN_WORLDS {
            let world = Draft::open(built_in.name).unwrap().check().unwrap();
            let comments = [("wakes.decay".to_owned(), "kept\ryears: 1,".to_owned())];
            let text = readable_ron(&world, "A title\n) end", &comments);
            assert_eq!(Draft::from_text("written", &text).unwrap().check().unwrap(), world);
            assert!(text.contains("// kept years: 1,\n        decay: "), "{text}");
            assert!(text.len() < world.to_ron().len());
        }
    }
}
