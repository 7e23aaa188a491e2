//! The functions f[R,OUT[B]], composed only when they are asked for.
//!
//! The book carries the function of every exit block through every region around it, which is
//! quadratic when a block can leave a deep nest. Here each region holds one link to an enclosing
//! one, and a query composes the links above its block and shortens them (Tarjan, *Applications of
//! Path Compression on Balanced Trees*, 1979).

use super::Framework;
use crate::graph::RegionId;
use crate::index::{Idx, IndexVec};

pub(super) struct Summaries<Function> {
    links: IndexVec<RegionId, Link<Function>>,
    path: Vec<RegionId>,
}

/// The function from the entry of `from` to the entry of this region, or to the end of this leaf.
struct Link<Function> {
    from: RegionId,
    function: Function,
}

impl<Function: Clone> Summaries<Function> {
    pub fn none() -> Self {
        Self { links: IndexVec::default(), path: Vec::new() }
    }

    /// Each region is linked to itself: a leaf by its block's function, and any other by I.
    pub fn new(leaves: impl Iterator<Item = Function>, identity: Function, regions: usize) -> Self {
        let mut links = Vec::with_capacity(regions);
        let link = |(at, function)| Link { from: RegionId::new(at), function };
        links.extend(leaves.enumerate().map(link));
        links.extend((links.len()..regions).map(|at| link((at, identity.clone()))));
        Self { links: links.into(), path: Vec::new() }
    }

    /// Notes that f[`region`,IN[`subregion`]] is `to_entry`.
    pub fn link<F: Framework<Function = Function>>(
        &mut self,
        framework: &mut F,
        region: RegionId,
        subregion: RegionId,
        to_entry: &Function,
    ) {
        let function = framework.compose(&self.links[subregion].function, to_entry);
        self.links[subregion] = Link { from: region, function };
    }

    /// The largest region R linked around the leaf `block` so far, and f[R,OUT[`block`]].
    #[inline]
    pub fn exit_function<F: Framework<Function = Function>>(
        &mut self,
        framework: &mut F,
        block: RegionId,
    ) -> (RegionId, Function) {
        let (mut at, mut root) = (block, self.links[block].from);
        while self.links[root].from != root {
            self.path.push(at);
            (at, root) = (root, self.links[root].from);
        }
        while let Some(below) = self.path.pop() {
            let function = framework.compose(&self.links[below].function, &self.links[at].function);
            self.links[below] = Link { from: root, function };
            at = below;
        }
        (root, self.links[block].function.clone())
    }

    pub fn functions(&mut self) -> impl Iterator<Item = &mut Function> {
        self.links.iter_mut().map(|link| &mut link.function)
    }
}
