//! Random programs of several functions, in either language: recursion in and out of tail position,
//! memory, flags that are tested later, and loops that only compute, with bounds near the ends of
//! the integers. The toy ones also have globals, arrays of their own, variables of several kinds,
//! and each way of passing arguments.

const INTEGERS: [&str; 5] = ["a", "b", "x", "y", "z"];
const COMPARISONS: [&str; 5] = ["<", "<=", ">", ">=", "=="];
/// The cells of each array.
const CELLS: i64 = 10;

/// Every function takes two integers, a depth d that recursion counts down, and an array p.
#[derive(Clone, Copy)]
struct Signature {
    has_result: bool,
    is_pure: bool,
}

struct Writer {
    rng: fastrand::Rng,
    is_bril: bool,
    text: String,
    names: usize,
    functions: Vec<Signature>,
    /// The function being written; `main` is after the others.
    current: usize,
    /// The arrays that it can name, and its counters that stay within 0..3.
    arrays: Vec<&'static str>,
    counters: Vec<String>,
    /// The pointers into the small allocations that are live here.
    cells: Vec<String>,
    passing: &'static str,
}

/// A program whose `main` takes n.
pub fn random(seed: u64, is_bril: bool) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let count = rng.usize(1..4);
    let signature = |_| Signature { has_result: rng.usize(..4) > 0, is_pure: rng.usize(..3) == 0 };
    let functions = (0..count).map(signature).collect();
    let passing = ["", "", "param", "pushparam"][rng.usize(..4)];
    let (text, arrays, counters, cells) = Default::default();
    let mut writer = Writer {
        rng,
        is_bril,
        text,
        names: 0,
        functions,
        current: 0,
        arrays,
        counters,
        cells,
        passing,
    };
    writer.say("global g, h, table[]", "");
    (0..count).for_each(|function| writer.function(function));
    writer.main();
    writer.text
}

impl Writer {
    fn say(&mut self, toy: &str, bril: &str) {
        self.text += if self.is_bril { bril } else { toy };
        self.text.push('\n');
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn one_in(&mut self, n: usize) -> bool {
        self.rng.usize(..n) == 0
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn is_pure(&self) -> bool {
        self.functions.get(self.current).is_some_and(|function| function.is_pure)
    }

    /// Bril's constants go in a variable of their own, or in one that each use of the value assigns.
    fn number(&mut self, value: i64) -> String {
        if !self.is_bril {
            return format!("({value})");
        }
        let name = match self.rng.bool() {
            true => self.name("k"),
            false => format!("k_{}", value as u64),
        };
        self.say("", &format!("{name}: int = const {value};"));
        name
    }

    fn small(&mut self) -> String {
        let value = self.rng.i64(-1..4);
        self.number(value)
    }

    fn operand(&mut self) -> String {
        match self.rng.usize(..8) {
            0 | 1 => self.small(),
            2 if !self.counters.is_empty() => self.pick(&self.counters.clone()),
            3 if !self.is_bril && !self.is_pure() => self.pick(&["g", "h"]).into(),
            _ => self.pick(&INTEGERS).into(),
        }
    }

    fn copy(&mut self, to: &str, from: &str) {
        self.say(&format!("{to} = {from}"), &format!("{to}: int = id {from};"));
    }

    fn compute(&mut self, to: &str, left: &str, sign: &str, right: &str) {
        let signs = ["+", "-", "*", "/", "<", "<=", ">", ">=", "=="];
        let at = signs.iter().position(|it| *it == sign).unwrap();
        let op = ["add", "sub", "mul", "div", "lt", "le", "gt", "ge", "eq"][at];
        let ty = if at < 4 { "int" } else { "bool" };
        self.say(
            &format!("{to} = {left} {sign} {right}"),
            &format!("{to}: {ty} = {op} {left} {right};"),
        );
    }

    fn label(&mut self, name: &str) {
        self.say(&format!("{name}:"), &format!(".{name}:"));
    }

    fn jump(&mut self, to: &str) {
        self.say(&format!("goto {to}"), &format!("jmp .{to};"));
    }

    fn jump_on(&mut self, flag: &str, when: bool, to: &str) {
        let next = self.name("N");
        let (keyword, yes, no) = if when { ("if", to, &*next) } else { ("ifFalse", &*next, to) };
        self.say(
            &format!("{keyword} {flag} goto {to}"),
            &format!("br {flag} .{yes} .{no};\n.{next}:"),
        );
    }

    fn jump_if(&mut self, (left, sign, right): (&str, &str, &str), when: bool, to: &str) {
        if !self.is_bril && self.rng.bool() {
            return self.jump_on(&format!("{left} {sign} {right}"), when, to);
        }
        let (flag, is_negated) = (self.name("c"), self.one_in(5));
        self.compute(&flag, left, sign, right);
        if is_negated {
            self.say(&format!("{flag} = !{flag}"), &format!("{flag}: bool = not {flag};"));
        }
        self.jump_on(&flag, when != is_negated, to);
    }

    fn jump_at_random(&mut self, to: &str) {
        let (left, sign, right) = (self.operand(), self.pick(&COMPARISONS), self.operand());
        let when = self.rng.bool();
        match self.one_in(3) {
            true => self.jump_on("flag", when, to),
            false => self.jump_if((&left, sign, &right), when, to),
        }
    }

    fn print(&mut self, variable: &str) {
        self.say(&format!("print {variable}"), &format!("print {variable};"));
    }

    fn begin(&mut self) {
        for variable in ["x", "y", "z"] {
            let first = if self.rng.bool() { self.small() } else { "a".into() };
            self.copy(variable, &first);
        }
        self.compute("flag", "a", "<", "b");
        self.say("v = a", "v: float = const 0.5;");
    }

    fn function(&mut self, position: usize) {
        let Signature { has_result, is_pure } = self.functions[position];
        self.current = position;
        self.say(
            &format!("function f{position}(a, b, d, p) {{"),
            &format!(
                "@f{position}(a: int, b: int, d: int, p: ptr<int>){} {{",
                if has_result { ": int" } else { "" }
            ),
        );
        self.arrays = if is_pure { vec![] } else { vec!["p"] };
        if !self.is_bril && self.one_in(5) {
            self.say("own[1] = own[1] + a", "");
            self.arrays.push("own");
        }
        self.arrays.extend((!self.is_bril && !is_pure).then_some("table"));
        self.begin();
        self.body(0);
        for _ in 0..self.rng.usize(..3) {
            let (after, zero) = (self.name("R"), self.number(0));
            self.jump_if(("d", "<=", &zero), true, &after);
            self.jump_at_random(&after);
            self.recurse();
            self.label(&after);
        }
        let result = self.operand();
        match has_result {
            true => self.say(&format!("return {result}\n}}"), &format!("ret {result};\n}}")),
            false => self.say("}", "}"),
        }
    }

    /// A call with a smaller depth, and a `return` soon after it.
    fn recurse(&mut self) {
        let own = self.functions[self.current];
        let other = self.rng.usize(..self.functions.len());
        let fits = self.functions[other].has_result == own.has_result
            && self.functions[other].is_pure >= own.is_pure;
        let callee = if fits && self.one_in(3) { other } else { self.current };
        let one = self.number(1);
        self.compute("e", "d", "-", &one);
        self.call(callee, "e", "r");
        if !own.has_result {
            return self.say("return", "ret;");
        }
        for _ in 0..self.rng.usize(..3) {
            let (other, sign) = (self.operand(), self.pick(&["+", "+", "*", "*", "-"]));
            match self.rng.usize(..6) {
                0 => self.compute("r", &other, sign, "r"),
                1 => self.compute("a", "a", sign, &other),
                2 => self.compute("r", "r", sign, "r"),
                _ => self.compute("r", "r", sign, &other),
            }
        }
        self.say("return r", "ret r;");
    }

    fn call(&mut self, callee: usize, depth: &str, target: &str) {
        let array = if self.arrays.is_empty() { "p" } else { self.pick(&self.arrays.clone()) };
        let array = if !self.is_bril && !self.is_pure() && self.one_in(8) { "&z" } else { array };
        let mut list = [self.operand(), self.operand(), depth.into(), array.into()];
        let has_result = self.functions[callee].has_result;
        let [toy, bril] = ["", ": int"]
            .map(|ty| if has_result { format!("{target}{ty} = ") } else { String::new() });
        if self.is_bril || self.passing.is_empty() || self.rng.bool() {
            return self.say(
                &format!("{toy}call f{callee}({})", list.join(", ")),
                &format!("{bril}call @f{callee} {};", list.join(" ")),
            );
        }
        if self.passing == "pushparam" {
            list.reverse();
        }
        list.iter().for_each(|argument| self.say(&format!("{} {argument}", self.passing), ""));
        self.say(&format!("{toy}call f{callee}, 4"), "");
    }

    fn main(&mut self) {
        self.current = self.functions.len();
        self.say("function main(n) {", "@main(n: int) {");
        self.copy("a", "n");
        let (b, d, size) = (self.small(), self.number(3), self.number(CELLS));
        self.copy("b", &b);
        self.copy("d", &d);
        self.arrays = vec!["m", "w", "p"];
        self.say(
            "m[0] = 1; w = call _Alloc(4)",
            &format!("m: ptr<int> = alloc {size};\nw: ptr<int> = alloc {size};"),
        );
        self.say("", &format!(
            "i: int = const 0;\n.fill:\nq: ptr<int> = ptradd m i;\nstore q i;\nq: ptr<int> = ptradd w i;\n\
             store q n;\none: int = const 1;\ni: int = add i one;\nc: bool = lt i {size};\nbr c .fill .full;\n.full:"
        ));
        let array = self.pick(&["m", "w"]);
        self.say(&format!("p = {array}"), &format!("p: ptr<int> = id {array};"));
        self.begin();
        self.body(0);
        self.call(0, "d", "x");
        self.body(0);
        self.say("print x, y, g, m[1], w[2], table[1]\n}", "print x y v;\nfree m;\nfree w;\n}");
    }

    /// Recurses at most three deep.
    fn body(&mut self, depth: usize) {
        for _ in 0..self.rng.usize(1..4) {
            match self.rng.usize(..12) {
                0 | 1 if depth < 2 => self.counted_loop(depth),
                2 | 3 if depth < 2 => {
                    let (otherwise, after) = (self.name("E"), self.name("A"));
                    self.jump_at_random(&otherwise);
                    self.body(depth + 1);
                    self.jump(&after);
                    self.label(&otherwise);
                    self.statement();
                    self.label(&after);
                }
                4 if depth < 2 => self.sums(0, None),
                5 if depth < 2 => self.with_cells(depth),
                6..=8 if !self.cells.is_empty() => self.update_cell(),
                _ => self.statement(),
            }
        }
    }

    /// Allocates two cells, and has a loop or other code use them.
    fn with_cells(&mut self, depth: usize) {
        let (first, second, one, two) =
            (self.name("k"), self.name("k"), self.number(1), self.number(2));
        self.say(
            &format!(
                "{first} = call _Alloc(2); {second} = {first} + 1; *{first} = a; *{second} = b"
            ),
            &format!(
                "{first}: ptr<int> = alloc {two};\n{second}: ptr<int> = ptradd {first} {one};\n\
                 store {first} a;\nstore {second} b;"
            ),
        );
        self.cells.extend([first.clone(), second]);
        if self.rng.bool() {
            self.counted_loop(depth)
        } else {
            self.body(depth + 1)
        }
        self.update_cell();
        self.cells.truncate(self.cells.len() - 2);
        self.say("", &format!("free {first};"));
    }

    /// Loads a cell, and usually stores into the same one or another.
    fn update_cell(&mut self) {
        let (mut cell, x, y) =
            (self.pick(&self.cells.clone()), self.pick(&INTEGERS), self.operand());
        self.say(&format!("{x} = *{cell}"), &format!("{x}: int = load {cell};"));
        self.compute(x, x, "+", &y);
        match self.rng.usize(..6) {
            0 => return,
            1 => cell = self.pick(&self.cells.clone()),
            // The offset is 0, but it takes algebra to see that.
            2 => {
                let (offset, alias) = (self.name("t"), self.name("k"));
                self.compute(&offset, "a", "-", "a");
                self.say(
                    &format!("{alias} = {cell} + {offset}"),
                    &format!("{alias}: ptr<int> = ptradd {cell} {offset};"),
                );
                cell = alias;
            }
            _ => {}
        }
        self.say(&format!("*{cell} = {x}"), &format!("store {cell} {x};"));
    }

    fn statement(&mut self) {
        let (x, y, z) = (self.pick(&INTEGERS), self.operand(), self.operand());
        let (sign, other) = (self.pick(&["+", "-", "*"]), self.pick(&["+", "-", "*", "=="]));
        let is_pure = self.is_pure();
        let callees = (0..self.functions.len()).filter(|&it| {
            (it > self.current || self.current == self.functions.len())
                && self.functions[it].is_pure >= is_pure
        });
        let callees = Vec::from_iter(callees);
        match self.rng.usize(..16) {
            0 => self.copy(x, &y),
            1 => self.compute(x, "a", "*", "b"),
            2 => {
                let (after, zero) = (self.name("D"), self.number(0));
                self.jump_if(("b", "==", &zero), true, &after);
                self.compute(x, "a", "/", "b");
                self.label(&after);
            }
            3 => {
                let (truth, is_known) = (self.rng.bool(), self.rng.bool());
                match is_known {
                    true => self
                        .say(&format!("flag = {truth}"), &format!("flag: bool = const {truth};")),
                    false => self.compute("flag", &y, "<", &z),
                }
            }
            4 => {
                let (t, last) = (self.name("t"), self.operand());
                let last = self.pick(&[&y, &z, &last]).clone();
                self.compute(&t, &y, sign, &z);
                let (left, right) = if self.rng.bool() { (&t, &last) } else { (&last, &t) };
                self.compute(if other == "==" { "flag" } else { x }, left, other, right);
            }
            5 | 6 if !is_pure => self.print(&y),
            7..=9 if !callees.is_empty() => {
                let callee = self.pick(&callees);
                self.call(callee, "d", x);
            }
            10..=12 if !self.arrays.is_empty() => {
                (0..self.rng.usize(1..4)).for_each(|_| self.access())
            }
            13 if !is_pure => {
                let global = self.pick(&["g", "h"]);
                self.say(&format!("{global} = {y} {sign} {z}"), "v: float = fadd v v;");
            }
            14 if !is_pure && !self.is_bril => {
                let line = self.pick(&[
                    "v = a * 0.5",
                    "v = flag",
                    "v = b",
                    "u = v + 1; print u * 0",
                    "u = v; v = u + 1; print v - v, u * 1",
                    "p = &g",
                    "if a != 5 goto #; call _Halt(); #:",
                ]);
                let label = self.name("H");
                self.say(&line.replace('#', &label), "");
            }
            _ => self.compute(x, &y, sign, &z),
        }
    }

    /// A load or a store, at a constant or at `counter * d + 1`.
    fn access(&mut self) {
        let (array, x) = (self.pick(&self.arrays.clone()), self.pick(&INTEGERS));
        let mut index = self.rng.i64(1..3).to_string();
        if !self.counters.is_empty() && self.rng.bool() {
            let (counter, product) = (self.pick(&self.counters.clone()), self.name("t"));
            let one = self.number(1);
            index = self.name("u");
            self.compute(&product, &counter, "*", "d");
            self.compute(&index, &product, "+", &one);
        } else if self.is_bril {
            index = self.number(index.parse().unwrap());
        }
        let cell = if self.rng.bool() { "q".into() } else { self.name("q") };
        self.say("", &format!("{cell}: ptr<int> = ptradd {array} {index};"));
        match self.rng.bool() {
            true => {
                self.say(&format!("{x} = {array}[{index}]"), &format!("{x}: int = load {cell};"))
            }
            false => self.say(&format!("{array}[{index}] = {x}"), &format!("store {cell} {x};")),
        }
    }

    fn counted_loop(&mut self, depth: usize) {
        let (i, head, after) = (self.name("i"), self.name("L"), self.name("X"));
        let (is_short, tests_first) = (self.rng.usize(..4) > 0, self.rng.bool());
        let bound = self.rng.i64(if is_short { 0..4 } else { 4..40 });
        let bound = if self.one_in(3) { "d".into() } else { self.number(bound) };
        let (zero, one) = (self.number(0), self.number(1));
        self.copy(&i, &zero);
        self.label(&head);
        if tests_first {
            self.jump_if((&i, "<", &bound), false, &after);
        }
        self.counters.extend(is_short.then(|| i.clone()));
        self.body(depth + 1);
        self.counters.truncate(self.counters.len() - usize::from(is_short));
        if self.one_in(4) {
            self.jump_at_random(&after);
        }
        self.compute(&i, &i, "+", &one);
        if tests_first {
            self.jump(&head)
        } else {
            self.jump_if((&i, "<", &bound), true, &head)
        }
        self.label(&after);
        if self.one_in(3) {
            self.compute("y", "y", "+", &i);
        }
    }

    /// A nest that only adds. Its counter may start or end where it will wrap.
    fn sums(&mut self, depth: usize, outer: Option<&str>) {
        const HUGE: i64 = 1 << 62;
        let (i, limit, head, after) =
            (self.name("i"), self.name("e"), self.name("S"), self.name("X"));
        let step = self.pick(&[1, 1, 1, -1, 2, -3, HUGE, -HUGE + 1]);
        let base =
            if step.abs() > 3 { -step } else { self.pick(&[0, 0, 0, i64::MAX - 4, i64::MIN + 4]) };
        for variable in [&i, &limit] {
            let base = self.number(if variable == &limit && step.abs() > 3 { step } else { base });
            let offset = match self.rng.usize(..4) {
                0 => outer.unwrap_or("d").into(),
                1 => "a".into(),
                _ => self.small(),
            };
            self.compute(variable, &base, "+", &offset);
        }
        let stays = if step > 0 { self.pick(&["<", "<="]) } else { self.pick(&[">", ">="]) };
        let (stays, when) = if self.one_in(8) { ("==", false) } else { (stays, true) };
        let tests_first = self.rng.usize(..3) > 0;
        self.label(&head);
        if tests_first {
            self.jump_if((&i, stays, &limit), !when, &after);
        }
        for _ in 0..self.rng.usize(1..3) {
            let (sum, term) = (self.pick(&["x", "y", "z"]), self.pick(&[&*i, &i, "b", "z"]));
            let (factor, t) = (self.pick(&[&*i, "b", "d"]), self.name("t"));
            match self.rng.bool() {
                true => self.compute(&t, term, "*", factor),
                false => self.copy(&t, term),
            }
            self.compute(sum, sum, "+", &t);
        }
        if depth == 0 && self.one_in(3) {
            self.sums(1, Some(&i));
        }
        let step = self.number(step);
        self.compute(&i, &i, "+", &step);
        if tests_first {
            self.jump(&head)
        } else {
            self.jump_if((&i, stays, &limit), when, &head)
        }
        self.label(&after);
        if self.one_in(3) {
            self.compute("y", "y", "-", &i);
        }
    }
}
