//! Users' text stays text. `tests/outside/run` also gives these to the programs that read them.

use crate::support::{ALL_SETS, json, sample, stdout};

fn written(flags: &str) -> [String; 2] {
    ["formats/hostile.tac", "formats/hostile_names.json"].map(|name| {
        stdout(sample(name), &format!("{ALL_SETS} --dump-regions --dump-blocks {flags}"))
    })
}

#[test]
fn in_html_and_svg() {
    for (emit, scripts) in [("html", 1), ("svg", 0)] {
        for text in written(&format!("--emit {emit}")) {
            assert_eq!(
                (text.matches("<script").count(), text.matches("</script>").count()),
                (scripts, scripts)
            );
            assert!(text.contains("&lt;/script&gt;") && !text.contains("<b>"));
        }
    }
}

#[test]
fn in_markdown() {
    for text in written("--format markdown") {
        assert!(!text.contains('<') && text.contains("&lt;/script&gt;"));
        // Each row of a table has as many cells as the one before it.
        let cells = |line: &str| line.replace("\\\\", "").replace("\\|", "").matches('|').count();
        let lines: Vec<_> = text.lines().map(cells).collect();
        assert!(lines.windows(2).all(|pair| pair[0] == pair[1] || pair.contains(&0)));
    }
}

#[test]
fn in_latex() {
    for text in written("--format latex") {
        assert!(
            text.contains("\\textless{}/script\\textgreater{}")
                && text.contains("\\$")
                && text.contains("\\_")
        );
        assert!(!text.contains("\\input"));
    }
}

#[test]
fn in_dot() {
    for text in written("--emit dot") {
        for line in text.lines() {
            assert_eq!(
                line.replace("\\\\", "").replace("\\\"", "").matches('"').count() % 2,
                0,
                "{line}"
            );
        }
    }
}

#[test]
fn in_json_and_in_programs() {
    let names = sample("formats/hostile_names.json");
    assert_eq!(
        json(&names, "--dump-reaching")["definitions"][0]["variable"],
        "</script><b>&\"\\input$_|"
    );
    for emit in ["tac", "bril", "bril-json"] {
        assert_eq!(stdout(stdout(&names, &format!("--emit {emit}")), "--run"), "14\n");
    }
}
