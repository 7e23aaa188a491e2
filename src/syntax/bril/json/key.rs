//! The keys of Bril's JSON.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Key {
    Functions,
    Imports,
    Structs,
    Name,
    Args,
    Type,
    Instrs,
    Op,
    Dest,
    Value,
    Labels,
    Label,
    Funcs,
    Ptr,
}

impl Key {
    #[inline]
    pub fn named(name: &[u8]) -> Option<Self> {
        Some(match name {
            b"functions" => Self::Functions,
            b"imports" => Self::Imports,
            b"structs" => Self::Structs,
            b"name" => Self::Name,
            b"args" => Self::Args,
            b"type" => Self::Type,
            b"instrs" => Self::Instrs,
            b"op" => Self::Op,
            b"dest" => Self::Dest,
            b"value" => Self::Value,
            b"labels" => Self::Labels,
            b"label" => Self::Label,
            b"funcs" => Self::Funcs,
            b"ptr" => Self::Ptr,
            _ => return None,
        })
    }
}
