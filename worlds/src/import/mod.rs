//! Other tools' files, turned into world files.

mod windio;
mod wombat;
mod yaml;

use std::path::PathBuf;

pub use self::windio::import_windio;
pub use self::wombat::import_wombat;
use crate::{Draft, InputError, World, readable_ron};

/// A world made from another tool's files, not yet written anywhere.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Import {
    /// The world, as its file reads back.
    pub world: World,
    /// Its file.
    pub text: String,
    /// Other files that it names, with their text.
    pub companions: Vec<(PathBuf, String)>,
    /// What was assumed or could not be carried over. The file's heading lists these too.
    pub notes: Vec<String>,
}

/// What an importer gathers beside the world itself.
#[derive(Default)]
struct Remarks {
    notes: Vec<String>,
    /// A comment for the field at each path.
    comments: Vec<(String, String)>,
    companions: Vec<(PathBuf, String)>,
}

impl Remarks {
    fn comment(&mut self, path: &str, comment: &str) {
        self.comments.push((path.to_owned(), comment.to_owned()));
    }

    /// Writes the world's file and checks it, as its user's first command would.
    fn finish(self, world: &World, origin: &str) -> Result<Import, InputError> {
        let mut heading = format!(
            "{origin}\nFields that are not here have their defaults. [A] marks an assumption."
        );
        if !self.notes.is_empty() {
            heading += "\n\nAssumed, changed or left out:";
        }
        for note in &self.notes {
            heading += &format!("\n- {note}");
        }
        let text = readable_ron(world, &heading, &self.comments);
        let world = Draft::from_text("the imported world", &text)?.check()?;
        Ok(Import { world, text, companions: self.companions, notes: self.notes })
    }
}
