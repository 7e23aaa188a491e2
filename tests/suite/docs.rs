//! The commands in the README and the docs run, and print what is shown. `...` stands for any
//! lines. Standard error is shown before standard output.

use std::fs;

use crate::support::{command, feed, sample, stdout};

fn check(page: &str) {
    let (text, scratch) = (fs::read_to_string(page).unwrap(), tempfile::tempdir().unwrap());
    let blocks = text.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let runs: Vec<_> =
        blocks.flat_map(|block| block.strip_prefix("$ ").unwrap().split("\n$ ")).collect();
    assert!(!runs.is_empty(), "{page} shows no command");
    for run in runs {
        let (line, shown) = run.split_once('\n').unwrap_or((run, ""));
        let flags =
            ["regionflow ", "cargo run -- "].iter().find_map(|it| line.strip_prefix(it)).unwrap();
        let (flags, file) = flags
            .split_once(" -o ")
            .map_or((flags, None), |it| (it.0, Some(scratch.path().join(it.1))));
        let mut command = command(flags);
        command.args(file.iter().flat_map(|it| ["-o".as_ref(), it.as_os_str()]));
        let outcome = feed(command, "");
        assert_eq!(
            outcome.status,
            i32::from(flags.contains("--check") && shown.contains("wrong")),
            "{line}: {}",
            outcome.stderr
        );
        snapbox::Assert::new()
            .normalize_paths(false)
            .eq((outcome.stderr + &outcome.stdout).trim_end(), shown.trim_end());
        assert!(file.is_none_or(|it| it.exists()));
    }
}

#[test]
fn readme() {
    check("README.md");
}

#[test]
fn tutorial() {
    check("docs/tutorial.md");
}

#[test]
fn teaching() {
    check("docs/teaching.md");
}

#[test]
fn structured() {
    check("docs/structured.md");
}

#[test]
fn more_analyses() {
    check("docs/more-analyses.md");
}

#[test]
fn dialects() {
    check("docs/dialects.md");
}

#[test]
fn the_picture_is_the_one_that_the_tool_draws() {
    let drawn = stdout(sample("regions.tac"), "--dump-regions --dump-reaching --emit svg");
    snapbox::assert_data_eq!(
        drawn,
        snapbox::Data::read_from("docs/regions.svg".as_ref(), None).raw()
    );
}

#[test]
fn every_flag_is_in_the_manual() {
    let manual = fs::read_to_string("docs/command-line.md").unwrap();
    let help = stdout("", "--help");
    let words = help.split(|c: char| !c.is_alphanumeric() && c != '-');
    words
        .filter(|word| word.starts_with("--") && word.len() > 2)
        .for_each(|flag| assert!(manual.contains(flag), "{flag}"));
}
