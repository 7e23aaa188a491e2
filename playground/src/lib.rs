//! The library's side of the playground. The page sends a job as JSON, and gets a reply as JSON;
//! `web/protocol.d.ts` has the same shapes for the page's side.

mod job;
mod message;
mod running;
mod tasks;

use regionflow::passes::Pass;
use regionflow::report::Topic;
use regionflow::syntax::Dialect;
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

/// Does one job. Faults of the user's program are part of the reply.
#[wasm_bindgen]
pub fn work(job: &str) -> String {
    let reply = match serde_json::from_str(job) {
        Ok(job) => tasks::carry_out(&job),
        Err(error) => tasks::Reply::refusal(format!("these settings are not understood: {error}")),
    };
    json!(reply).to_string()
}

/// What the page's menus offer.
#[wasm_bindgen]
pub fn menus() -> String {
    let topics = Vec::from_iter(Topic::all().map(|topic| [topic.name(), topic.title()]));
    let marked =
        Vec::from_iter(Topic::all().filter(|topic| topic.has_worksheet()).map(Topic::name));
    let dialects = Vec::from_iter(Dialect::names());
    let passes = Pass::PIPELINE.iter().chain(Pass::ALL);
    let passes = Vec::from_iter(passes.map(|pass| [pass.name(), pass.summary()]));
    json!({"topics": topics, "marked": marked, "dialects": dialects, "passes": passes}).to_string()
}
