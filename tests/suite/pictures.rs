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

fn corners(line: &str) -> Vec<Point> {
    let point = |text: &str| {
        text.split_once(',').map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).unwrap()
    };
    attribute(line, "points").split(' ').map(point).collect()
}

/// Edges run straight across or straight down, so each stretch is a flat rectangle.
fn stretches(line: &str) -> Vec<Rect> {
    let stretch = |ends: &[Point]| {
        let [(x1, y1), (x2, y2)] = [ends[0], ends[1]];
        Rect((x1.min(x2), y1.min(y2)), (x1.max(x2), y1.max(y2)))
    };
    corners(line).windows(2).map(stretch).collect()
}

fn pictures(text: &str, flags: &str) -> Vec<String> {
    let svg = stdout(text, &format!("--emit svg {flags}"));
    svg.split("<g transform=").skip(1).map(String::from).collect()
}

fn texts(line: &str) -> impl Iterator<Item = (&str, &str)> {
    line.split("<text")
        .skip(1)
        .map(|rest| rest.split_once("</").unwrap().0.split_once('>').unwrap())
}

/// Each edge, as the blocks whose bottom it leaves and whose top it enters, with the letter above
/// its tail: `B2 T B4`. Sorted.
fn edges(picture: &str) -> Vec<String> {
    let nodes = elements(picture, "node");
    let touched = |(x, y): Point, side: fn(Rect) -> f64| {
        let touches = |at: Rect| at.0.0 < x && x < at.1.0 && (side(at) - y).abs() < 0.2;
        *nodes
            .iter()
            .find(|node| touches(rect(node)))
            .unwrap_or_else(|| panic!("{x},{y}: {picture}"))
    };
    let name = |node| texts(node).next().unwrap().1.split(' ').next().unwrap();
    let edge = |line| {
        let corners = corners(line);
        let tail = touched(corners[0], |at| at.1.1);
        let head = touched(corners[corners.len() - 1], |at| at.0.1);
        let place = format!(r#" class="arm" x="{}""#, corners[0].0);
        let arm = texts(tail).find(|(attributes, _)| attributes.starts_with(&place));
        format!("{} {} {}", name(tail), arm.map_or("→", |(_, letter)| letter), name(head))
    };
    let mut edges = Vec::from_iter(elements(picture, "edge").into_iter().map(edge));
    edges.sort();
    edges
}

fn check(svg: &str, text: &str, flags: &str) {
    let [blocks, bodies, loops] = ["node", "region body", "region loop"]
        .map(|class| elements(svg, class).into_iter().map(rect).collect::<Vec<_>>());
    assert_eq!(edges(svg).len(), elements(svg, "edge").len());
    for (position, block) in blocks.iter().enumerate() {
        assert!(
            !blocks[..position].iter().any(|it| it.overlaps(*block)),
            "blocks overlap:\n{text}"
        );
    }
    for stretch in elements(svg, "edge").into_iter().flat_map(stretches) {
        assert!(
            !blocks.iter().any(|it| it.overlaps(stretch)),
            "an edge crosses a block ({flags}):\n{text}"
        );
    }
    // A back edge stays within its loop region, and passes its whole body on the outside.
    for edge in
        elements(svg, "edge back").into_iter().map(stretches).filter(|_| flags.contains("regions"))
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
        for flags in ["--dump-dominators --dump-reduction", "--dump-regions --dump-reaching"] {
            pictures(&text, flags).iter().for_each(|picture| check(picture, &text, flags));
        }
    }
}

#[test]
fn branches_say_which_arm_is_true() {
    let text = "L: ifFalse x goto M\nif y goto L\nM: if z goto M";
    let [picture] = &pictures(text, "")[..] else { panic!() };
    let expected =
        ["B1 F B3", "B1 T B2", "B2 F B3", "B2 T B1", "B3 F EXIT", "B3 T B3", "ENTRY → B1"];
    assert_eq!(edges(picture), expected);
    assert!(picture.contains("back edge") && !picture.contains("retreating"));
    assert!(
        pictures(&sample("irreducible.tac"), "")[0].contains("retreating, but not a back edge")
    );
}

/// The steps of the worked example of the Dragon Book's section 9.7.
#[test]
fn regions_collapse_one_at_a_time() {
    let all = pictures(&sample("regions.tac"), "--dump-reduction");
    let steps = Vec::from_iter(all[1..].iter().map(|picture| edges(picture).join(", ")));
    let expected = [
        "ENTRY → R1, R1 → R2, R2 → R3, R2 → R4, R3 → R4, R3 → R5, R4 → R2, R4 → R5, R5 → EXIT",
        "ENTRY → R1, R1 → R6, R5 → EXIT, R6 → R5, R6 → R6",
        "ENTRY → R1, R1 → R7, R5 → EXIT, R7 → R5",
        "ENTRY → R8, R8 → EXIT",
    ];
    assert_eq!(steps, expected);
}

#[test]
fn every_reduction_ends_in_one_node() {
    for seed in 0..20 {
        let text = Graph::random(seed, 6).text();
        for flags in
            ["--dump-intervals", "--dump-reduction --solver t1t2", "--dump-reduction --dump-live"]
        {
            let all = pictures(&text, flags);
            let last = &all[all.len() - 1];
            assert_eq!(elements(last, "node").len() - elements(last, "node terminal").len(), 1);
            assert!(elements(last, "edge back").is_empty(), "{flags}:\n{text}");
        }
    }
}

#[test]
fn the_dominator_tree() {
    let tree = &pictures(&sample("regions.tac"), "--dump-dominators")[1];
    assert_eq!(edges(tree), ["B1 → B2", "B2 → B3", "B2 → B4", "B2 → B5"]);
}

#[test]
fn in_dot_too_large_to_lay_out_a_back_edge_ends_inside_its_loop_region() {
    let text = format!("{}\nAgain: if x goto Again", shapes::chain(900, 50));
    let dot = stdout(text, "--emit dot --dump-regions");
    let (_, loop_region) = dot.split_once("#fcefed\";\n").unwrap();
    assert!(loop_region.lines().next().unwrap().contains("_stub [label=\"back to B"));
    assert!(dot.contains("_stub [color=") && !dot.contains("pos="));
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

#[test]
fn a_report_shows_the_passes_even_if_they_change_nothing() {
    let page = stdout("read x\nprint x", "-O --emit html");
    assert!(page.contains("<option>Passes</option>") && page.contains("found nothing to change"));
    assert!(!stdout("read x\nprint x", "--emit html").contains("<option>Passes</option>"));
}
