//! Mistakes in a user's input, each with its place and its cure.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

/// More problems than this are counted but not shown.
const MAX_SHOWN: usize = 200;
/// Longer messages, which can only be quoting a user's text, are cut.
const MAX_MESSAGE_CHARS: usize = 400;

/// The offending text within its line.
#[derive(Clone, Debug, PartialEq)]
struct Excerpt {
    line_text: String,
    marked: Range<usize>,
}

/// One mistake.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Problem {
    message: String,
    cure: String,
    file: Option<String>,
    line: Option<usize>,
    #[serde(skip)]
    excerpt: Option<Box<Excerpt>>,
}

impl Problem {
    /// Says what is wrong, and what to do about it.
    pub fn new(message: impl Into<String>, cure: impl Into<String>) -> Self {
        let mut message = message.into();
        if let Some((cut, _)) = message.char_indices().nth(MAX_MESSAGE_CHARS) {
            message.replace_range(cut.., "...");
        }
        Self { message, cure: cure.into(), file: None, line: None, excerpt: None }
    }

    /// Names the file.
    pub fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        self.file = Some(file.as_ref().display().to_string());
        self
    }

    /// Names the line, counted from 1.
    pub fn at_line(mut self, line: usize) -> Self {
        self.line = Some(line);
        self
    }

    /// Quotes the line of `text` on which the bytes `span` begin.
    pub(crate) fn quoting(self, text: &str, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = text.floor_char_boundary(span.end.clamp(start, line_end));
        let excerpt = Excerpt {
            line_text: text[line_start..line_end].to_owned(),
            marked: start - line_start..end - line_start,
        };
        Self {
            excerpt: Some(Box::new(excerpt)),
            ..self.at_line(text[..start].matches('\n').count() + 1)
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut group = Group::with_title(Level::ERROR.primary_title(&self.message));
        match (&self.file, self.line, &self.excerpt) {
            (file, Some(line), Some(excerpt)) => {
                let mark = AnnotationKind::Primary.span(excerpt.marked.clone());
                let snippet = Snippet::source(&excerpt.line_text).line_start(line);
                group = group.element(snippet.path(file.as_deref()).annotation(mark));
            }
            (Some(file), Some(line), None) => group = group.element(Origin::path(file).line(line)),
            (Some(file), None, _) => group = group.element(Origin::path(file)),
            (None, ..) => {}
        }
        let group = group.element(Level::HELP.message(&self.cure));
        out.write_str(&Renderer::plain().render(&[group]))
    }
}

/// Everything that is wrong with an input.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct InputError {
    problems: Vec<Problem>,
    not_shown: usize,
}

impl InputError {
    /// Adds a problem. It is built only if it will be shown, as quoting takes a scan of the file.
    pub fn add(&mut self, problem: impl FnOnce() -> Problem) {
        if self.problems.len() < MAX_SHOWN {
            self.problems.push(problem());
        } else {
            self.not_shown += 1;
        }
    }

    /// Adds all the problems of another input.
    pub fn absorb(&mut self, other: Self) {
        self.not_shown += other.not_shown;
        for problem in other.problems {
            self.add(|| problem);
        }
    }

    /// The problems that are shown.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// The number of problems.
    pub fn count(&self) -> usize {
        self.problems.len() + self.not_shown
    }

    /// Both values, or the mistakes of both.
    pub fn both<A, B>(a: Result<A, Self>, b: Result<B, Self>) -> Result<(A, B), Self> {
        match (a, b) {
            (Err(mut of_a), Err(of_b)) if of_a != of_b => {
                of_a.absorb(of_b);
                Err(of_a)
            }
            (a, b) => Ok((a?, b?)),
        }
    }

    /// `value` if nothing is wrong.
    pub fn or_ok<T>(self, value: T) -> Result<T, Self> {
        if self.count() == 0 { Ok(value) } else { Err(self) }
    }
}

impl From<Problem> for InputError {
    fn from(problem: Problem) -> Self {
        Self { problems: vec![problem], not_shown: 0 }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown: Vec<_> = self.problems.iter().map(Problem::to_string).collect();
        out.write_str(&shown.join("\n\n"))?;
        match (self.count(), self.not_shown) {
            (0 | 1, _) => Ok(()),
            (count, 0) => write!(out, "\n\n{count} mistakes found"),
            (count, _) => {
                write!(out, "\n\n{count} mistakes found; the first {MAX_SHOWN} are shown")
            }
        }
    }
}

impl std::error::Error for InputError {}

/// The name that `typed` most likely meant, if any is close.
pub(crate) fn nearest<'a>(typed: &str, names: &[&'a str]) -> Option<&'a str> {
    let typed: String = typed.to_lowercase().chars().take(64).collect();
    let likeness = |name: &str| strsim::jaro_winkler(&typed, &name.to_lowercase());
    let best = names.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
    (likeness(best) > 0.8).then_some(best)
}

/// A cure for a name that is none of `names`: the nearest, or else the list.
pub fn suggest(typed: &str, names: &[&str]) -> String {
    match nearest(typed, names) {
        Some(name) => format!("did you mean `{name}`?"),
        None if names.is_empty() => "there are none to choose from".to_owned(),
        None => format!("choose from `{}`", names[..names.len().min(40)].join("`, `")),
    }
}
