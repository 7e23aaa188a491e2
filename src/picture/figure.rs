//! The pictures that there are of one function.

use super::scene::Scene;
use super::{dominators, flow, reduction};
use crate::analysis::Results;
use crate::dataflow::Direction;
use crate::view::{NamedFunction, Regions};

/// How many blocks of a function are drawn.
pub(crate) const MOST_BLOCKS: usize = 400;
/// How many nodes are drawn in all the steps of a reduction.
const MOST_NODES_IN_STEPS: usize = 4000;
const MOST_SPLITS: usize = 12;

#[derive(Clone, Copy)]
pub(crate) enum Figure<'a> {
    Plain,
    Dominators,
    /// After this many splits.
    Split(&'a Regions<'a>, usize),
    /// After all of them, and this many steps of the reduction.
    Reduced(&'a Regions<'a>, usize),
    /// After all the splits, with every region framed.
    Regions(&'a Regions<'a>),
}

impl<'a> Figure<'a> {
    /// The splits and then the reduction, one step at a time, and what had to be left out of them.
    /// Each step draws the whole graph, so they stop once `budget` nodes are drawn.
    pub fn steps(
        regions: &'a Regions<'a>,
        most_blocks: usize,
        budget: usize,
    ) -> (Vec<Self>, Vec<String>) {
        let hierarchy = regions.hierarchy;
        let splits = regions.plan.splitting().map_or(0, |splitting| splitting.splits.len());
        let counts = (0..=splits.min(MOST_SPLITS)).filter(|_| splits > 0);
        let mut figures = Vec::from_iter(counts.map(|count| Self::Split(regions, count)));
        let mut omissions = Vec::new();
        if splits > MOST_SPLITS {
            omissions.push(format!("Left out: the splits after the first {MOST_SPLITS}."));
        }

        let mut nodes = hierarchy.leaves().count();
        let edges: usize = hierarchy.all().map(|id| hierarchy.predecessors(id).len()).sum();
        if nodes > most_blocks || edges > flow::most_edges(most_blocks) {
            omissions.push("Left out: the reduction, because it is too large.".into());
            return (figures, omissions);
        }
        figures.push(Self::Reduced(regions, 0));
        let mut drawn = nodes;
        for (done, region) in hierarchy.composites().enumerate() {
            nodes -= hierarchy.subregions(region).len() - 1;
            drawn += nodes;
            if drawn > budget {
                omissions.push(format!("Left out: the reduction from {region} on."));
                break;
            }
            figures.push(Self::Reduced(regions, done + 1));
        }
        (figures, omissions)
    }

    /// `results` go beside the blocks, in the figures that have their statements.
    pub fn scene(
        self,
        named: &NamedFunction<'_>,
        results: &[Results],
        most_blocks: usize,
    ) -> Scene {
        match self {
            Self::Plain => flow::scene(named, None, results, most_blocks),
            Self::Dominators => dominators::scene(named, most_blocks),
            Self::Split(regions, count) => {
                let mut scene = flow::scene(named, Some((regions, count)), results, most_blocks);
                scene.title += &match count {
                    0 => ": before splitting".into(),
                    _ => format!(": after split {count}"),
                };
                scene
            }
            Self::Reduced(regions, steps) => reduction::scene(named, regions, steps),
            Self::Regions(regions) => {
                let mut scene =
                    flow::scene(named, Some((regions, usize::MAX)), results, most_blocks);
                flow::add_frames(&mut scene, regions);
                scene
            }
        }
    }
}

/// A scene for each split, and for each step of the reduction to one node.
pub(crate) fn reduction_steps(named: &NamedFunction<'_>, direction: Direction) -> Vec<Scene> {
    let regions = named.regions(direction);
    let (steps, omissions) = Figure::steps(&regions, MOST_BLOCKS, MOST_NODES_IN_STEPS);
    let mut scenes = Vec::from_iter(steps.into_iter().map(|it| it.scene(named, &[], MOST_BLOCKS)));
    scenes.extend(omissions.into_iter().map(Scene::titled));
    scenes
}
