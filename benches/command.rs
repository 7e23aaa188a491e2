//! The whole command: how its time grows, and what `-O` costs on any files named to
//! `cargo bench --bench command [-- FILE…]`.

#[expect(dead_code, reason = "not every shape is measured here")]
#[path = "../tests/suite/support/shapes.rs"]
mod shapes;

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

const RUNS: usize = 7;

/// The median time, in milliseconds, of running the command on each of `files`.
fn time(files: &[PathBuf], flags: &[&str]) -> f64 {
    let once = |_| {
        let start = Instant::now();
        for file in files {
            let mut command = Command::new(env!("CARGO_BIN_EXE_regionflow"));
            let status =
                command.arg(file).args(flags).stdout(Stdio::null()).stderr(Stdio::null()).status();
            assert!(status.unwrap().success(), "{} {flags:?}", file.display());
        }
        start.elapsed()
    };
    let mut times: Vec<_> = (0..RUNS).map(once).collect();
    times.sort();
    times[RUNS / 2].as_secs_f64() * 1e3
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let all = ["--dump-reaching", "--dump-available", "--dump-live", "--summary"];
    let summary = ["--dump-reaching", "--summary"];
    println!(
        "| shape | 20,000 blocks, ms | 200,000 blocks, ms | growth | growth with \
         all three analyses |"
    );
    println!("|---|--:|--:|--:|--:|");
    for (name, shape) in [
        ("chain", shapes::chain as fn(usize, usize) -> String),
        ("nest of loops", shapes::nest),
        ("loop that every block can leave", shapes::leaky_loop),
        ("nest that every level can leave", shapes::leaky_nest),
    ] {
        let [small, large] = [20_000, 200_000].map(|blocks| {
            let file = [folder.path().join("shape.tac")];
            std::fs::write(&file[0], shape(blocks, blocks / 20)).unwrap();
            (time(&file, &summary), time(&file, &all))
        });
        println!(
            "| {name} | {:.1} | {:.1} | {:.1} | {:.1} |",
            small.0,
            large.0,
            large.0 / small.0,
            large.1 / small.1
        );
    }
    let files: Vec<PathBuf> =
        std::env::args().skip(1).filter(|it| !it.starts_with("--")).map(Into::into).collect();
    if !files.is_empty() {
        let (analysis, optimising) =
            (time(&files, &summary), time(&files, &["-O", "--emit", "tac"]));
        println!(
            "\nOn the files, -O takes {optimising:.0} ms, {:.1} times the {analysis:.0} ms of {}.",
            optimising / analysis,
            summary.join(" ")
        );
    }
}
