//! Places a scene on the page. This is the only module that knows graphlay.
//!
//! graphlay would draw a back edge inside the body region, but it belongs to the loop region. So
//! each loop region gets two invisible turns, one above its body and one below. A back edge is
//! laid out as three forward edges, latch to lower turn, upper turn to lower turn and upper turn to
//! header, and the middle one is drawn backward.

use graphlay::{
    Direction, Edge, EdgeId, GraphBuilder, LayoutOptions, Node, NodeId, PortHint, PortSides, Side,
    Size,
};
use rustc_hash::FxHashMap;

use super::scene::{Course, FrameId, Scene, ShapeId};
use crate::index::IndexVec;
use crate::syntax::Diagnostic;

pub(super) type Point = (f64, f64);

#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

pub(super) struct Layout {
    pub bounds: Rect,
    pub shapes: IndexVec<ShapeId, Rect>,
    pub frames: IndexVec<FrameId, Rect>,
    /// The corners of each arrow.
    pub arrows: Vec<Vec<Point>>,
}

/// The way up the side of a loop region.
#[derive(Clone, Copy)]
struct Return {
    lower: NodeId,
    upper: NodeId,
    side: EdgeId,
    to_header: EdgeId,
}

pub(super) fn lay_out(
    scene: &Scene,
    sizes: impl Iterator<Item = (f64, f64)>,
) -> Result<Layout, Diagnostic> {
    let mut graph = GraphBuilder::new();
    let mut frames = IndexVec::<FrameId, NodeId>::default();
    let add = |graph: &mut GraphBuilder, (width, height), parent| {
        graph.add_node(Node { size: Size::new(width, height), parent, ..Node::default() })
    };
    for frame in scene.frames.iter() {
        let node = add(&mut graph, (1.0, 1.0), frame.parent.map(|it| frames[it]));
        frames.push(node);
    }
    let shapes = scene
        .shapes
        .iter()
        .zip(sizes)
        .map(|(shape, size)| add(&mut graph, size, shape.frame.map(|it| frames[it])));
    let shapes: IndexVec<ShapeId, _> = shapes.collect();

    let mut returns = FxHashMap::default();
    let mut routes = Vec::new();
    for arrow in &scene.arrows {
        let (from, to) = (shapes[arrow.from], shapes[arrow.to]);
        let Course::Back(Some(frame)) = arrow.course else {
            let reverse_for_ranking = arrow.course != Course::Forward && from != to;
            routes
                .push((graph.add_edge(Edge { reverse_for_ranking, ..Edge::new(from, to) }), None));
            continue;
        };
        let way = *returns.entry(frame).or_insert_with(|| {
            let [upper, lower] =
                [(); 2].map(|()| add(&mut graph, (28.0, 2.0), Some(frames[frame])));
            let target_port = Some(PortHint::Side(Side::Top));
            let to_header = graph.add_edge(Edge { target_port, ..Edge::new(upper, to) });
            Return { lower, upper, side: graph.add_edge(Edge::new(upper, lower)), to_header }
        });
        routes.push((graph.add_edge(Edge::new(from, way.lower)), Some(way)));
    }

    let failed = |error| {
        Diagnostic::error(format!(
            "the picture of `{}` could not be laid out: {error}",
            scene.title
        ))
    };
    let placed = graphlay::layout(&graph.build(), &options(scene)).map_err(failed)?;
    let rect = |node: &NodeId| {
        let graphlay::Placement { center, size, .. } = placed.nodes[node.index()];
        Rect {
            x: center.x - size.width / 2.0,
            y: center.y - size.height / 2.0,
            width: size.width,
            height: size.height,
        }
    };
    let corners = |edge: EdgeId| placed.edges[edge.index()].points.iter().map(|it| (it.x, it.y));
    let arrow = |(edge, way): (EdgeId, Option<Return>)| {
        let mut points: Vec<_> = corners(edge).collect();
        if let Some(way) = way {
            for (turn, piece) in [
                (way.lower, corners(way.side).rev().collect::<Vec<_>>()),
                (way.upper, corners(way.to_header).collect()),
            ] {
                let y = placed.nodes[turn.index()].center.y;
                points.extend([(points[points.len() - 1].0, y), (piece[0].0, y)]);
                points.extend(piece);
            }
        }
        points
    };
    let bounds = placed.bounds;
    Ok(Layout {
        bounds: Rect {
            x: bounds.min.x,
            y: bounds.min.y,
            width: bounds.width(),
            height: bounds.height(),
        },
        shapes: shapes.iter().map(rect).collect(),
        frames: frames.iter().map(rect).collect(),
        arrows: routes.into_iter().map(arrow).collect(),
    })
}

fn options(scene: &Scene) -> LayoutOptions {
    let mut options = LayoutOptions::layered_default();
    options.direction = Direction::TopBottom;
    options.routing.port_sides = PortSides::FacingOnly;
    options.routing.bundle_parallel = false;
    options.spacing.layer_gap = if scene.frames.is_empty() { 34.0 } else { 24.0 };
    options.spacing.node_gap = 28.0;
    options.spacing.compound_padding = 14.0;
    options.spacing.compound_header = 0.0;
    options
}
