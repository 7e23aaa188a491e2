//! What a statement reads and writes, and whether it can fail. Analyses and passes
//! ask here and decide none of it themselves.

use std::ops::Deref;

use smallvec::SmallVec;

use super::{
    Address, Arguments, BaseType, Condition, Domain, Instruction, Operand, Operator, Printed,
    Rvalue, Unary, Value, Variable,
};

/// Lists the operands of an instruction once, for both `&` and `&mut`.
macro_rules! operand_walks {
    ($name:ident $(, $mutable:ident)?) => {
        impl Rvalue {
            pub(crate) fn $name(& $($mutable)? self, visit: &mut impl FnMut(& $($mutable)? Operand)) {
                match self {
                    Self::Copy(only) | Self::Unary(_, only) | Self::Alloc(only) => visit(only),
                    Self::Binary(_, left, right) => [left, right].into_iter().for_each(visit),
                    Self::Load(Address { index: Some(index), .. }) => visit(index),
                    Self::Call(call) => {
                        if let Arguments::Listed(list) = & $($mutable)? call.arguments {
                            list.into_iter().for_each(visit);
                        }
                    }
                    Self::Load(_) | Self::AddressOf(_) | Self::Read | Self::Undef => {}
                }
            }
        }

        impl Instruction {
            /// Visits each operand, left to right. The base of an address is not one.
            pub fn $name(
                & $($mutable)? self,
                mut visit: impl FnMut(& $($mutable)? Operand),
            ) {
                match self {
                    Self::Assign { value, .. } => value.$name(&mut visit),
                    Self::Store(Address { index, .. }, value) => {
                        index.into_iter().chain([value]).for_each(visit);
                    }
                    Self::Free(only)
                    | Self::Param(only)
                    | Self::PushParam(only)
                    | Self::Return(Some(only))
                    | Self::Branch { condition: Condition::Holds(only), .. } => visit(only),
                    Self::Branch { condition: Condition::Compare(_, left, right), .. } => {
                        [left, right].into_iter().for_each(visit);
                    }
                    Self::Call(call) => {
                        if let Arguments::Listed(list) = & $($mutable)? call.arguments {
                            list.into_iter().for_each(visit);
                        }
                    }
                    Self::Print(items) => {
                        for item in items {
                            if let Printed::Operand(operand) = item {
                                visit(operand);
                            }
                        }
                    }
                    _ => {}
                }
            }
        }
    };
}
operand_walks!(visit_operands);
operand_walks!(visit_operands_mut, mut);

type Reads = SmallVec<[Variable; 4]>;

impl Rvalue {
    /// The variables that it names and reads.
    pub(crate) fn reads(&self) -> Reads {
        let mut reads: Reads = self.address().map(|address| address.base).into_iter().collect();
        self.visit_operands(&mut |operand| reads.extend(operand.variable()));
        reads
    }

    pub(crate) fn address(&self) -> Option<&Address> {
        match self {
            Self::Load(address) => Some(address),
            _ => None,
        }
    }

    /// Its value, given those of its operands, unless that is unknown or computing it fails.
    pub fn evaluate(&self, of: impl Fn(Operand) -> Option<Value>) -> Option<Value> {
        match *self {
            Self::Copy(operand) => of(operand),
            Self::Unary(unary, operand) => unary.apply(of(operand)?).ok(),
            Self::Binary(binary, left, right) => binary.apply(of(left)?, of(right)?).ok(),
            _ => None,
        }
    }

    /// Whether it is an expression in the sense of available expressions.
    pub(crate) fn is_expression(&self) -> bool {
        matches!(self, Self::Unary(..) | Self::Binary(..) | Self::Load(_))
    }

    /// Whether evaluating it does nothing but give a value.
    pub fn is_pure(&self) -> bool {
        !matches!(self, Self::Alloc(_) | Self::Call(_) | Self::Read)
    }

    /// Whether it can fail although its operands have values of the right types.
    pub fn can_fail(&self) -> bool {
        match self {
            Self::Binary(binary, ..) if binary.operator == Operator::Pow => true,
            Self::Binary(_, _, Operand::Literal(divisor)) if divisor.is_true() => false,
            Self::Binary(binary, ..) => {
                matches!(binary.operator, Operator::Div | Operator::Rem)
                    && binary.domain != Domain::Only(BaseType::Float)
            }
            Self::Unary(unary, _) => *unary == Unary::IntToChar,
            Self::Copy(_) | Self::AddressOf(_) | Self::Undef => false,
            Self::Load(_) | Self::Alloc(_) | Self::Call(_) | Self::Read => true,
        }
    }
}

impl Instruction {
    /// The variables that it names and reads, the base of an address included.
    ///
    /// A load or a call may also read memory and globals that it does not name.
    pub fn reads(
        &self,
    ) -> impl Deref<Target = [Variable]> + IntoIterator<Item = Variable, IntoIter: Clone> + use<>
    {
        let mut reads: Reads = self.address().map(|address| address.base).into_iter().collect();
        self.visit_operands(|operand| reads.extend(operand.variable()));
        reads
    }

    /// The variable that it assigns by name. A store or a call may change more:
    /// [`Analyzer::may_change`](crate::analysis::Analyzer::may_change) says what.
    pub fn writes(&self) -> Option<Variable> {
        self.assignment().map(|(target, _)| target)
    }

    /// The cell that it loads or stores.
    pub fn address(&self) -> Option<&Address> {
        match self {
            Self::Store(address, _) => Some(address),
            _ => self.assignment()?.1.address(),
        }
    }

    /// The operand that holds the value of the cell, just after this load or store.
    pub(crate) fn accessed_value(&self) -> Option<Operand> {
        match *self {
            Self::Store(_, value) => Some(value),
            Self::Assign { target, value: Rvalue::Load(_), .. } => Some(target.into()),
            _ => None,
        }
    }

    /// Replaces every variable that it names.
    pub(crate) fn rename(&mut self, mut to: impl FnMut(Variable) -> Variable) {
        self.visit_operands_mut(|it| *it = it.variable().map_or(*it, |name| to(name).into()));
        if let Some(address) = self.address_mut() {
            address.base = to(address.base);
        }
        if let Self::Assign { target, value, .. } = self {
            *target = to(*target);
            if let Rvalue::AddressOf(variable) = value {
                *variable = to(*variable);
            }
        }
    }

    pub(crate) fn address_mut(&mut self) -> Option<&mut Address> {
        match self {
            Self::Store(address, _) | Self::Assign { value: Rvalue::Load(address), .. } => {
                Some(address)
            }
            _ => None,
        }
    }
}
