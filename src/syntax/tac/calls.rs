//! Settles what parameters and calls mean, once the functions of the file are known.

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::is_type;
use super::faults::structured;
use super::item::{Entry, Items, Role, Style};
use super::outline::Unit;
use crate::ir::{Arguments, Builtin, Instruction, Operand, Rvalue, Value, Variable};
use crate::syntax::{Diagnostic, Errors, clipped};

/// What a call of one of these does to its arguments, unless the file defines it.
const READERS: [&str; 6] = ["scanf", "scan", "input", "read", "readln", "cin"];

pub(super) fn settle(
    items: &mut Items<'_>,
    units: &mut [Unit],
    errors: &mut Errors,
    notes: &mut Vec<Diagnostic>,
) {
    let mut has_word_for_arguments = None;
    for unit in units.iter_mut() {
        settle_formals(items, unit, &mut has_word_for_arguments);
    }
    let arities: FxHashMap<_, _> =
        units.iter().map(|it| (&*it.name, it.parameters.len())).collect();
    let lists_formals = arities.values().any(|&arity| arity > 0);
    let mut first_reader = None;
    for unit in units.iter() {
        let mut walk = Walk::default();
        for position in unit.positions() {
            let Some(callee) = walk.step(items, position, errors) else { continue };
            let arity = arities.get(callee).copied();
            if arity.is_none() && ["while", "for", "switch", "elif"].contains(&callee) {
                let word = callee.to_string();
                errors.add(structured(&word).at(items.list[position].span));
                continue;
            }
            let is_reader =
                arity.is_none() && READERS.iter().any(|it| callee.eq_ignore_ascii_case(it));
            let callee = is_reader.then(|| callee.to_string());
            let passed = walk.take_arguments(items, position, arity, lists_formals);
            if is_reader && to_reads(items, position, &passed).is_some() {
                first_reader = first_reader.or(callee.zip(Some(items.list[position].span)));
            }
        }
        if let Some((_, position)) = walk.result {
            errors.add(
                Diagnostic::error(
                    "this statement names the result of a call, but no call follows it",
                )
                .at(items.list[position].span),
            );
        }
    }
    notes.extend(first_reader.map(|(name, span)| {
        let message = format!(
            "there is no function `{}`, so this call is taken to read input, as `read` does",
            clipped(&name)
        );
        Diagnostic::note(message).at(span)
    }));
}

/// Gives `unit` its declared formals, and the `param` statements after its heading that no call
/// takes.
fn settle_formals(items: &mut Items<'_>, unit: &mut Unit, has_word: &mut Option<bool>) {
    let mut formals = Vec::new();
    for position in unit.positions() {
        if let Entry::Formals(declared) = &items.list[position].entry {
            formals.extend(declared);
        }
    }
    let lists_types = unit.parameters.iter().all(|&it| is_type(items.name(it)));
    let mut leading = leading_params(items, unit);
    if !leading.is_empty() {
        let has_word = *has_word.get_or_insert_with(|| has_word_for_arguments(items));
        leading.truncate(untaken(items, unit, &leading, has_word));
    }
    let listed: FxHashSet<_> = unit.parameters.iter().copied().collect();
    if lists_types || leading.iter().all(|(_, formal)| listed.contains(formal)) {
        for (position, formal) in leading {
            items.list[position].entry = Entry::Gone;
            formals.push(formal);
        }
    }
    let is_void = matches!(unit.parameters[..], [only] if items.name(only) == "void");
    if lists_types && !formals.is_empty() || is_void {
        unit.parameters = formals;
    } else {
        unit.parameters.extend(formals.iter().filter(|formal| !listed.contains(formal)));
    }
}

/// Each `param x` at the start of a function with a heading, up to the first that repeats one.
fn leading_params(items: &Items<'_>, unit: &Unit) -> Vec<(usize, Variable)> {
    let mut seen = FxHashSet::default();
    let code = unit.positions().filter(|&at| match items.list[at].entry {
        Entry::Mark(label) => !items.list[at].is_blank() && label != unit.name,
        _ => items.list[at].instruction().is_some(),
    });
    let leading = code.map_while(|position| match &items.list[position].entry {
        Entry::Statement(param, Role::MaybeFormal) if unit.style.is_some() => {
            Some((position, param.passed()?.variable().filter(|&it| seen.insert(it))?))
        }
        _ => None,
    });
    leading.collect()
}

/// Whether the file passes arguments with another word than `param`.
fn has_word_for_arguments(items: &Items<'_>) -> bool {
    items.list.iter().any(|item| match &item.entry {
        Entry::Statement(Instruction::PushParam(_), _) => true,
        Entry::Statement(Instruction::Param(Operand::Variable(it)), Role::Plain) => {
            items.names[*it].is_some()
        }
        _ => false,
    })
}

/// How many of the `leading` statements no call takes as its arguments, on any path forward.
fn untaken(items: &Items<'_>, unit: &Unit, leading: &[(usize, Variable)], has_word: bool) -> usize {
    // A heading with a list, and `main`, have no need to declare formals in this way.
    let is_unlikely = unit.style == Some(Style::Own) || unit.name == "main";
    let mut untaken = leading.len();
    let mut waiting = leading.len();
    let mut is_adjacent = true;
    // The fewest values that are waiting at any jump to each label so far.
    let mut at_jumps = FxHashMap::<&str, usize>::default();
    for position in unit.positions().filter(|&at| at > leading[leading.len() - 1].0) {
        if let Entry::Mark(label) = items.list[position].entry {
            waiting = at_jumps.get(label).map_or(waiting, |&fewest| fewest.min(waiting));
        }
        for label in items.jumps(position) {
            at_jumps
                .entry(label)
                .and_modify(|fewest| *fewest = waiting.min(*fewest))
                .or_insert(waiting);
        }
        let Entry::Statement(instruction, role) = &items.list[position].entry else { continue };
        match (instruction.call().map(|call| &call.arguments), role) {
            (_, Role::Uncounted) => {
                let takes_all = !has_word && (is_unlikely || is_adjacent);
                waiting = if takes_all { 0 } else { untaken };
            }
            (Some(Arguments::Passed(count)), _) => waiting = waiting.saturating_sub(*count),
            _ => waiting += usize::from(instruction.passed().is_some()),
        }
        untaken = untaken.min(waiting);
        is_adjacent = false;
    }
    untaken
}

/// What the statements of a function so far have left for its next call.
#[derive(Default)]
struct Walk {
    /// The positions of the `param` statements that no call has taken yet.
    waiting: Vec<usize>,
    result: Option<(Variable, usize)>,
    /// The variables that have been loaded from memory, where a table of functions would be.
    loaded: FxHashSet<Variable>,
}

impl Walk {
    /// Takes in one item. Returns the callee, if it is a call.
    fn step<'a>(
        &mut self,
        items: &'a mut Items<'_>,
        position: usize,
        errors: &mut Errors,
    ) -> Option<&'a str> {
        let span = items.list[position].span;
        let instruction = match &mut items.list[position].entry {
            Entry::Statement(instruction, _) => instruction,
            Entry::Result(variable) => {
                if self.result.replace((*variable, position)).is_some() {
                    errors.add(Diagnostic::error("a call has only one result").at(span));
                }
                return None;
            }
            _ => return None,
        };
        match instruction {
            Instruction::Param(_) | Instruction::PushParam(_) => self.waiting.push(position),
            Instruction::Assign { target, value: Rvalue::Load(_), .. } => {
                self.loaded.insert(*target);
            }
            Instruction::Call(call) if let Some((target, _)) = self.result.take() => {
                let value = Rvalue::Call(call.clone());
                *instruction = Instruction::Assign { target, ty: None, value };
            }
            _ => {}
        }
        instruction.call().map(|call| &*call.callee)
    }

    /// Settles how many waiting arguments the call at `position` takes, and returns them. `arity`
    /// is the callee's, if the file defines it.
    fn take_arguments(
        &mut self,
        items: &mut Items<'_>,
        position: usize,
        arity: Option<usize>,
        lists_formals: bool,
    ) -> Vec<usize> {
        let Entry::Statement(instruction, role) = &mut items.list[position].entry else {
            return Vec::new();
        };
        let Some(call) = instruction.call_mut() else { return Vec::new() };
        let count = match (*role, &call.arguments) {
            (Role::Uncounted, _) => {
                arity.filter(|_| lists_formals).unwrap_or(usize::MAX).min(self.waiting.len())
            }
            (_, Arguments::Passed(count)) => *count,
            _ => return Vec::new(),
        };
        if count > 0 {
            call.arguments = Arguments::Passed(count);
        }
        if arity.is_none()
            && let Some(&pointer) = items.variables.get(&*call.callee)
            && self.loaded.contains(&pointer)
        {
            call.callee = Builtin::INDIRECT.into();
            call.arguments = Arguments::Passed(count + 1);
            *role = Role::Indirect(pointer);
        }
        self.waiting.split_off(self.waiting.len().saturating_sub(count))
    }
}

/// Turns `scanf("%d", &x)`, `input(x)` and the like into `read x`. `passed` are its `param`s.
fn to_reads(items: &mut Items<'_>, position: usize, passed: &[usize]) -> Option<()> {
    let instruction = items.list[position].instruction()?;
    let Instruction::Call(call) = instruction else { return None };
    let operands = match &call.arguments {
        Arguments::Listed(list) => list.clone(),
        Arguments::Passed(_) => {
            passed.iter().filter_map(|&at| items.list[at].instruction()?.passed()).collect()
        }
    };
    // The statements that prepare the call, and the variable that each assigns.
    let is_preparation = |&at: &usize| {
        items.list[at].is_blank()
            || items.list[at].instruction().is_some_and(|it| it.call().is_none())
    };
    let prepared = (0..position).rev().take_while(is_preparation).take(4 * operands.len());
    let prepared: Vec<_> = prepared.collect();
    let mut assigned = FxHashMap::default();
    for &at in prepared.iter().rev() {
        let assignment = items.list[at].instruction().and_then(Instruction::assignment);
        assigned.extend(assignment.map(|(target, value)| (target, (at, value))));
    }
    let has_format = matches!(operands.first()?, Operand::Literal(Value::Text(_)));
    let mut spent = passed.to_vec();
    let mut variables = Vec::new();
    for operand in &operands[usize::from(has_format)..] {
        let variable = operand.variable()?;
        variables.push(match assigned.get(&variable) {
            Some(&(at, &Rvalue::AddressOf(pointed_to))) => {
                spent.extend(items.names[variable].is_none().then_some(at));
                pointed_to
            }
            // Something else has been computed for it: an address, or its format.
            Some((_, Rvalue::Binary(..))) if has_format || items.names[variable].is_none() => {
                return None;
            }
            Some((_, Rvalue::Copy(Operand::Literal(Value::Text(_))))) => continue,
            _ => items.names[variable].and(Some(variable))?,
        });
    }
    if variables.is_empty() {
        return None;
    }
    spent.into_iter().for_each(|at| items.list[at].entry = Entry::Gone);
    items.list[position].entry = Entry::Reads(variables);
    Some(())
}
