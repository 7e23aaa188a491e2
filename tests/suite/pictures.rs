//! The geometry of the SVG, read back from its text.

use crate::support::flow_graphs::Graph;
use crate::support::{sample, shapes, stdout};

type Point = (f64, f64);

#[derive(Clone, Copy, Debug)]
struct Rect(Point, Point);

impl Rect {
    /// Whether they share more than a border.
    fn overlaps(self, Self(min, max): Self) -> bool {
        min.0 < self.1.0 - 0.5
            && max.0 > self.0.0 + 0.5
            && min.1 < self.1.1 - 0.5
            && max.1 > self.0.1 + 0.5
    }

    fn holds(self, Self(min, max): Self) -> bool {
        self.0.0 <= min.0 && self.0.1 <= min.1 && max.0 <= self.1.0 && max.1 <= self.1.1
    }
}

fn attribute<'a>(line: &'a str, name: &str) -> &'a str {
    line.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap()
}

fn elements<'a>(svg: &'a str, class: &str) -> Vec<&'a str> {
    svg.lines().filter(|line| line.starts_with(&format!("<g class=\"{class}"))).collect()
}

fn rect(line: &str) -> Rect {
    let [x, y, width, height] =
        ["x", "y", "width", "height"].map(|name| attribute(line, name).parse::<f64>().unwrap());
    Rect((x, y), (x + width, y + height))
}

/// Edges run straight across or straight down, so each stretch is a flat rectangle.
fn stretches(line: &str) -> Vec<Rect> {
    let point = |text: &str| {
        text.split_once(',').map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).unwrap()
    };
    let points: Vec<Point> = attribute(line, "points").split(' ').map(point).collect();
    points
        .windows(2)
        .map(|it| {
            Rect(
                (it[0].0.min(it[1].0), it[0].1.min(it[1].1)),
                (it[0].0.max(it[1].0), it[0].1.max(it[1].1)),
            )
        })
        .collect()
}

fn check(text: &str, flags: &str) {
    let svg = stdout(text, &format!("--emit svg {flags}"));
    let [blocks, bodies, loops] = ["node", "region body", "region loop"]
        .map(|class| elements(&svg, class).into_iter().map(rect).collect::<Vec<_>>());
    assert!(blocks.len() > 1);
    for (position, block) in blocks.iter().enumerate() {
        assert!(
            !blocks[..position].iter().any(|it| it.overlaps(*block)),
            "blocks overlap:\n{text}"
        );
    }
    for stretch in elements(&svg, "edge").into_iter().flat_map(stretches) {
        assert!(
            !blocks.iter().any(|it| it.overlaps(stretch)),
            "an edge crosses a block ({flags}):\n{text}"
        );
    }
    // A back edge stays within its loop region, and passes its whole body on the outside.
    for edge in
        elements(&svg, "edge back").into_iter().map(stretches).filter(|_| flags.contains("regions"))
    {
        let around = loops.iter().rfind(|region| edge.iter().all(|it| region.holds(*it))).unwrap();
        let body = bodies.iter().find(|it| around.holds(**it)).unwrap();
        let outside = edge.iter().filter(|it| !body.overlaps(**it));
        let (top, bottom) = outside
            .fold((f64::MAX, f64::MIN), |(top, bottom), it| (top.min(it.0.1), bottom.max(it.1.1)));
        assert!(top < body.0.1 && bottom > body.1.1, "a back edge is inside its body:\n{text}");
    }
}

#[test]
fn no_edge_crosses_a_block_and_back_edges_go_round_their_bodies() {
    let samples =
        ["regions.tac", "irreducible.tac", "passes/quicksort.tac", "traps/self_loops.tac"]
            .map(sample);
    let random = (0..25).map(|seed| Graph::random(seed, 6).text());
    for text in samples.into_iter().chain([shapes::structured(50, 50, 1)]).chain(random) {
        for flags in ["", "--dump-regions --dump-reaching"] {
            check(&text, flags);
        }
    }
}

#[test]
fn a_very_large_function_says_what_was_left_out() {
    let text = shapes::chain(3_000, 50);
    assert!(stdout(&text, "--emit svg").contains("Left out: 2600 of 3000 blocks."));
    let page = stdout(&text, "--emit html --dump-reaching");
    assert!(
        page.contains("Left out: 2850 of 3000 blocks.")
            && page.contains("Left out: the rows after")
            && page.len() < 5 << 20
    );
}
