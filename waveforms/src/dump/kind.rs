//! The variables of a waveform.

#[derive(Clone, Copy)]
pub enum Kind {
    Wire(usize),
    Register(usize),
    Real,
    /// Of up to this many characters. Our FST writer has no strings, so there it is their bits.
    Text(usize),
}

/// The scopes of a variable, from the outermost, and its name.
pub struct Variable<'a> {
    pub scopes: Vec<&'a str>,
    pub name: &'a str,
    pub kind: Kind,
}
