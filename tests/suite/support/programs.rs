//! Random programs that run, made of what optimisers get wrong: loops that run zero times, negative
//! and huge factors, second updates, guarded divisions, aliased stores, variables with no value,
//! counters that are live after their loop, and jumps into loops.

const VARIABLES: [&str; 7] = ["a", "b", "c", "t1", "s1", "u", "n"];
const FACTORS: [&str; 10] =
    ["4", "4", "-4", "1", "-1", "0", "3", "8", "4611686018427387904", "-3074457345618258603"];
const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

struct Writer {
    rng: fastrand::Rng,
    text: String,
    labels: usize,
    /// Whether to keep to what Bril can say.
    portable: bool,
    counters: Vec<String>,
}

/// A program whose `main` takes n. Unless it is `portable`, it also has the free variable k.
pub fn random(seed: u64, portable: bool) -> String {
    let mut writer = Writer {
        rng: fastrand::Rng::with_seed(seed),
        text: String::new(),
        labels: 0,
        portable,
        counters: Vec::new(),
    };
    writer.line("function main(n) {\na = 1; b = n; c = -2; t1 = 0; s1 = 5".into());
    if portable || writer.rng.usize(..4) > 0 {
        writer.line("u = 3".into());
    }
    if !portable {
        let target = writer.pick(&["&z", "m", "&z", "&m", "w"]);
        writer.line(format!("z = 2; w[0] = 1; p = {target}; q = p; flag = n > 1; real = 0.1"));
    }
    (0..writer.rng.usize(1..4)).for_each(|_| writer.construct(0));
    let shown: Vec<_> =
        ["a", "b", "c", "t1", "s1"].into_iter().filter(|_| writer.rng.bool()).collect();
    writer.line(format!("print {}", shown.join(", ")));
    if !portable && writer.rng.bool() {
        writer.line("print z, m[0], m[4], flag, real".into());
    }
    writer.line("}\nfunction twice(x) {\nprint x\nreturn x + x\n}".into());
    if !portable {
        writer.line("function bump(p) {\n*p = *p + 1\n}".into());
    }
    writer.text
}

impl Writer {
    fn line(&mut self, line: String) {
        self.text += &(line + "\n");
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("L{}", self.labels)
    }

    fn operand(&mut self) -> String {
        match self.rng.usize(..10) {
            0..=2 => self.rng.i64(-1..4).to_string(),
            3 if !self.portable => self.pick(&["k", "z"]).into(),
            4 if !self.counters.is_empty() => {
                self.counters[self.rng.usize(..self.counters.len())].clone()
            }
            _ => self.pick(&VARIABLES).into(),
        }
    }

    /// Recurses at most three deep.
    fn construct(&mut self, depth: usize) {
        match self.rng.usize(..if depth == 0 { 5 } else { 12 }) {
            0..=2 if depth < 3 => self.counted_loop(depth),
            3 if depth < 3 => {
                let (otherwise, after, left, right) =
                    (self.label(), self.label(), self.operand(), self.operand());
                let (keyword, comparison) =
                    (self.pick(&["if", "ifFalse"]), self.pick(&COMPARISONS));
                self.line(format!("{keyword} {left} {comparison} {right} goto {otherwise}"));
                self.body(depth);
                self.line(format!("goto {after}\n{otherwise}:"));
                (0..self.rng.usize(..3)).for_each(|_| self.statement());
                self.line(format!("{after}:"));
            }
            _ => self.statement(),
        }
    }

    fn body(&mut self, depth: usize) {
        (0..self.rng.usize(..4)).for_each(|_| self.construct(depth + 1));
    }

    fn statement(&mut self) {
        let (x, y, z) = (self.pick(&VARIABLES[..6]), self.operand(), self.operand());
        let (label, operator) = (self.label(), self.pick(&["+", "-", "*", "+", "*"]));
        let line = match self.rng.usize(..if self.portable { 12 } else { 24 }) {
            0 | 1 => format!("{x} = {y}"),
            2 => format!(
                "if {z} == 0 goto {label}\n{x} = {y} {} {z}\n{label}:",
                self.pick(&["/", "%"])
            ),
            3 => format!("print {y}"),
            4 => format!("{x} = call twice({y})"),
            5 => format!("{x} = -{y}"),
            6 | 7 => format!("{x} = b * n"),
            8 => format!("t{label} = n * 3\n{x} = {x} + t{label}"),
            9..=11 => format!("{x} = {y} {operator} {z}"),
            12 | 13 => {
                format!("{x} = {}", self.pick(&["*p", "*q", "m[0]", "m[4]", "p[0]", "w[0]"]))
            }
            14 | 15 => format!("{} = {y}", self.pick(&["*p", "*q", "m[0]", "z", "q[0]", "w[0]"])),
            16 => format!("m[{y}] = {z}\n{x} = m[{z}]"),
            17 => format!("param {}\ncall bump, 1", self.pick(&["p", "&z", "m"])),
            18 => format!("flag = {y} {} {z}", self.pick(&COMPARISONS)),
            19 => format!(
                "print {}",
                self.pick(&[
                    "flag + 0",
                    "flag * 1",
                    "real * 0",
                    "real - real",
                    "flag && true",
                    "n && true"
                ])
            ),
            20 => format!("real = real + 1\nr{label} = real * 3\nprint r{label}"),
            21 => format!("{x} = {y} {} {z}", self.pick(&["<<", ">>", "&", "|", "^"])),
            22 => format!("read {x}"),
            _ => format!("q = {}", self.pick(&["m", "p", "&z", "w"])),
        };
        self.line(line);
    }

    fn counted_loop(&mut self, depth: usize) {
        let [head, middle, after] = [(); 3].map(|()| self.label());
        let (i, s, j) = (format!("i{head}"), format!("s{head}"), format!("j{head}"));
        let step = [1, 1, 1, 2, -1, -3][self.rng.usize(..6)];
        let outer = self.counters.last().cloned().unwrap_or("5".into());
        let start = [self.rng.i64(-3..4).to_string(), "n".into(), "0".into(), outer.clone()]
            [self.rng.usize(..4)]
        .clone();
        let bound = [
            (step * self.rng.i64(-1..6)).to_string(),
            (step * 4).to_string(),
            "n".into(),
            outer,
            j.clone(),
            format!("e{head}"),
        ][self.rng.usize(..6)]
        .clone();
        let stay = if self.rng.usize(..8) == 0 {
            "!="
        } else if step > 0 {
            self.pick(&["<", "<="])
        } else {
            self.pick(&[">", ">="])
        };
        let test = match self.rng.usize(..3) {
            0 => format!(
                "{bound} {} {i}",
                stay.replace('<', "#").replace('>', "<").replace('#', ">")
            ),
            _ => format!("{i} {stay} {bound}"),
        };
        let test = |jump: &str, target: &str, apart: bool| match apart {
            true => format!("e{head} = n - 1\nf{head} = {test}\n{jump} f{head} goto {target}"),
            false => format!("e{head} = n - 1\n{jump} {test} goto {target}"),
        };
        let (ratio, twin) = (
            self.rng.i64(-2..4),
            [format!("{i} * 2"), "7".into(), "b".into()][self.rng.usize(..3)].clone(),
        );
        self.line(format!("{i} = {start}\n{j} = {}\n{s} = {twin}", step * 6));
        if self.rng.usize(..8) == 0 {
            self.line(format!("if n == 2 goto {middle}"));
        }
        let (tests_first, apart) = (self.rng.usize(..3) > 0, self.rng.bool());
        self.line(format!(
            "{head}:\n{}",
            if tests_first { test("ifFalse", &after, apart) } else { String::new() }
        ));
        self.derive(&i, &j);
        let is_shared = self.rng.usize(..3) == 0;
        self.counters.extend(is_shared.then(|| i.clone()));
        self.body(depth);
        self.counters.truncate(self.counters.len() - usize::from(is_shared));
        self.line(format!("{middle}:"));
        match self.rng.usize(..10) {
            0 => self.line(format!("if a > 2 goto Skip{head}\n{i} = {i} + {step}\nSkip{head}:")),
            1 => self.line(format!("if a > 50 goto {after}")),
            2 => self.line(format!("if {i} == 2 goto {after}")),
            3..=5 => self.line(format!("print {s}")),
            _ => {}
        }
        let update = if self.rng.usize(..5) == 0 {
            format!("n{i} = {i} + {step}\n{i} = n{i}")
        } else {
            format!("{i} = {i} + {step}")
        };
        self.line(format!("{update}\n{s} = {s} + {}\n{j} = {j} - {step}", step * ratio));
        if self.rng.usize(..4) == 0 {
            self.derive(&i, &j);
        }
        self.line(if tests_first { format!("goto {head}") } else { test("if", &head, apart) });
        let shown = [&i, &s, "0", "0", "0"][self.rng.usize(..5)];
        self.line(format!("{after}: print {shown}"));
    }

    fn derive(&mut self, i: &str, j: &str) {
        let (factor, name) = (self.pick(&FACTORS), self.label());
        let line = match self.rng.usize(..8) {
            0 => format!("t1 = {i} * {factor}\nc = t1 + 1"),
            1 => format!("s1 = t1 * {factor}\nt1 = {i} + 1\na = a + s1"),
            2 => format!("x{name} = {i} - 1\ny{name} = {factor} * x{name}\nprint y{name}"),
            3 => format!(
                "x{name} = {factor} * {i}\ny{name} = {factor} * {j}\nprint x{name}, y{name}"
            ),
            4 => String::new(),
            _ => format!("x{name} = {factor} * {i}\na = a + x{name}"),
        };
        self.line(line);
    }
}
