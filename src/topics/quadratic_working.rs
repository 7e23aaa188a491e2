//! Workings that list blocks for each block, and so are shown only for a function that is not huge.

use std::io;

use super::size::NAME_BYTES;
use crate::document::{Document, Format};
use crate::view::{Dump, NamedFunction};

const MOST_BLOCKS: usize = 1000;

/// About how many bytes such a working takes.
pub(super) fn size(named: &NamedFunction<'_>) -> u64 {
    let (request, blocks) = (named.request, named.function.blocks.len());
    let is_shown = request.shows(Dump::Explanation) && request.format != Format::Json;
    if is_shown && blocks <= MOST_BLOCKS { (blocks * blocks) as u64 * NAME_BYTES } else { 0 }
}

/// Says whether the working is to be shown, and if it is asked for, begins it with `rule`.
pub(super) fn begin(
    document: &mut dyn Document,
    named: &NamedFunction<'_>,
    rule: &str,
) -> io::Result<bool> {
    if !named.request.shows(Dump::Explanation) {
        return Ok(false);
    }
    document.paragraph(rule)?;
    let fits = named.function.blocks.len() <= MOST_BLOCKS;
    if !fits {
        document.paragraph(&format!(
            "The working is left out, because the function has more than {MOST_BLOCKS} blocks."
        ))?;
    }
    Ok(fits)
}
