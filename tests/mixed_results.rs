//! Results that must not be taken for one another.

use crate::studies::study_folder;
use crate::support::{Folder, assert_mentions, words};

#[test]
fn a_folder_holds_one_kind_of_result() {
    let folder = study_folder("");
    let commands = ["run small.ron", "compare small.ron small.ron", "study study.ron"];
    for (own, out) in commands.iter().zip(["a", "b", "c"]) {
        let into = |command: &str| format!("{command} --runs 2 --out {out}");
        folder.ok(&words(&into(own)));
        let summary = folder.read(&format!("{out}/summary.json"));
        for other in commands.iter().filter(|other| *other != own) {
            assert_mentions(&folder.refused(&words(&into(other))), &["holds the results of"]);
        }
        assert_eq!(folder.read(&format!("{out}/summary.json")), summary);
        folder.ok(&words(&into(own)));
    }
    std::fs::remove_file(folder.path("c/summary.json")).unwrap();
    assert_mentions(&folder.refused(&words("run small.ron --out c")), &["of a study"]);
}

#[test]
fn worlds_of_different_currencies_are_not_compared() {
    let (folder, compare) = (Folder::new(), "compare hywind-40 iea26 --years 1 --runs 2");
    assert_mentions(&folder.refused(&words(compare)), &["GBP and EUR", "economics.currency"]);
    folder.ok(&words(&format!("{compare} --set economics.currency=EUR")));
}
