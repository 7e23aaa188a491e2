//! Published tables: the Dragon Book's figure 9.13 and section 9.7, and the T1/T2 example of
//! Y. N. Srikant's lectures on compiler design.

use serde_json::{Value, json};

use crate::support::{SOLVER_NAMES, json, sample};

/// `["d1", "d3"]` as `13`.
fn digits(set: &Value) -> String {
    set.as_array().unwrap().iter().map(|name| &name.as_str().unwrap()[1..]).collect()
}

fn rows(dump: &Value) -> Vec<String> {
    let row = |it: &Value| {
        format!(
            "{} {} {}/{}",
            it["region"].as_str().unwrap(),
            it["at"].as_str().unwrap(),
            digits(&it["gen"]),
            digits(&it["kill"])
        )
    };
    dump["transfer"]["reaching"].as_array().unwrap().iter().map(row).collect()
}

#[test]
fn the_sixteen_transfer_functions_and_the_values_of_the_regions() {
    let dump = json(sample("regions.tac"), "--dump-reaching --dump-transfer --dump-regions");
    let expected = "R6 IN[R2] /, R6 OUT[B2] 4/1, R6 IN[R3] 4/1, R6 OUT[B3] 45/13, R6 IN[R4] 45/1, \
        R6 OUT[B4] 456/12, R7 IN[R6] 456/, R7 OUT[B3] 456/13, R7 OUT[B4] 456/12, R8 IN[R1] /, \
        R8 OUT[B1] 123/456, R8 IN[R7] 123/456, R8 OUT[B3] 2456/13, R8 OUT[B4] 3456/12, \
        R8 IN[R5] 23456/1, R8 OUT[B5] 23456/1";
    assert_eq!(rows(&dump).join(", "), expected);
    let values = (1..=8).map(|n| digits(&dump["region_values"]["reaching"][format!("R{n}")]));
    assert_eq!(
        values.collect::<Vec<_>>(),
        ["", "123456", "23456", "23456", "23456", "123456", "123", ""]
    );
    let composites: Vec<_> = dump["regions"].as_array().unwrap()[5..]
        .iter()
        .map(|it| json!([it["kind"], it["subregions"]]))
        .collect();
    assert_eq!(
        json!(composites),
        json!([["body", ["R2", "R3", "R4"]], ["loop", ["R6"]], ["body", ["R1", "R7", "R5"]]])
    );
}

#[test]
fn reaching_definitions_of_figure_9_13() {
    for solver in SOLVER_NAMES {
        let dump = json(sample("reaching.tac"), &format!("--dump-reaching --solver {solver}"));
        let row = |block: &str| {
            ["gen", "kill", "in", "out"].map(|set| digits(&dump["reaching"][block][set]))
        };
        assert_eq!(row("B1"), ["123", "4567", "", "123"]);
        assert_eq!(row("B2"), ["45", "127", "123567", "3456"]);
        assert_eq!(row("B3"), ["6", "3", "3456", "456"]);
        assert_eq!(row("B4"), ["7", "14", "3456", "3567"]);
    }
}

#[test]
fn the_regions_of_the_t1_t2_example() {
    let dump = json(sample("t1t2.tac"), "--dump-reaching --dump-transfer --solver t1t2");
    let tabulated: Vec<_> = rows(&dump)
        .into_iter()
        .filter(|row| row.contains("OUT"))
        .map(|it| it.replace("OUT", ""))
        .collect();
    // The lecture's R, S, T, U and V, over its blocks A to D.
    let expected = "R5 [B3] /2, R5 [B4] 3/2, R6 [B3] 3/2, R6 [B4] 3/2, R7 [B1] 1/2, R7 [B2] 2/13, \
        R8 [B1] 1/2, R8 [B2] 2/13, R8 [B3] 13/2, R8 [B4] 13/2, \
        R9 [B1] 13/2, R9 [B2] 2/13, R9 [B3] 13/2, R9 [B4] 13/2";
    assert_eq!(tabulated.join(", "), expected);
}

#[test]
fn a_copy_knows_more_than_its_block() {
    let dump = json(
        sample("irreducible.tac"),
        "--dump-reaching --dump-available --dump-transfer --dump-regions",
    );
    assert_eq!(dump["splitting"], json!({"copies": 1, "iterated": false}));
    assert_eq!(
        dump["splits"],
        json!([{"entries": ["B2", "B3"], "header": "B2", "copies": ["B3'"]}])
    );
    for (block, available) in
        [("B2", json!(["a + b"])), ("B3", json!([])), ("B4", json!(["a + b"]))]
    {
        assert_eq!(digits(&dump["reaching"][block]["in"]), "12345");
        assert_eq!(dump["available"][block]["in"], available);
    }
    assert_eq!(dump["regions"][4]["header"], "B3'");
    assert_eq!(dump["region_values"]["available"]["R5"], json!(["a + b"]));
}

#[test]
fn the_triples_of_the_bubble_sort() {
    let dump = json(sample("passes/bubble_sort.tac"), "--dump-induction");
    let inner = dump["induction"].as_array().unwrap().last().unwrap();
    for (variable, c, d) in [("j", 1, 0), ("t4", 4, 0), ("t6", 1, 1), ("t7", 4, 4)] {
        assert_eq!(inner["variables"][variable], json!(["j", c, d]));
    }
}
