//! Takes a block's doc comments to the exporter.
//!
//! rust-hdl shows a block to its probes as a `dyn Block`, which has no name and no comments. So a
//! documented block shows a stand-in, whose logic starts with them as Verilog comments.

use rust_hdl::prelude::ast::VerilogStatement::{Comment, Macro};
use rust_hdl::prelude::*;

/// Tells our comments from those that `println!` makes in an `update`.
const MARK: &str = "Rust type: ";

/// rust-hdl's `LogicBlock`, for a block whose name and doc comments are to be in its Verilog.
///
/// Use it as `#[macro_rules_derive(DocumentedBlock!)]`. A comment is taken up to its first heading
/// or example.
#[macro_export]
macro_rules! DocumentedBlock {
    (
        $(#[$($attribute:tt)*])*
        $visibility:vis struct $name:ident $(<$(const $size:ident: usize),*>)? { $($body:tt)* }
    ) => {
        $crate::DocumentedBlock!(
            @for [$($(const $size: usize),*)?] $name [$($($size),*)?] $(#[$($attribute)*])*; $($body)*
        );
    };
    (
        $(#[$($attribute:tt)*])*
        $visibility:vis struct $name:ident<$value:ident: Synth> { $($body:tt)* }
    ) => {
        $crate::DocumentedBlock!(@for [$value: Synth] $name [$value] $(#[$($attribute)*])*; $($body)*);
    };
    (@line doc = $line:expr) => { $line };
    (@line $($other:tt)*) => { "" };
    (
        @for [$($parameters:tt)*] $name:ident [$($arguments:tt)*] $(#[$($attribute:tt)*])*;
        $($(#[$($note:tt)*])* $visibility:vis $field:ident: $type:ty,)*
    ) => {
        impl<$($parameters)*> Block for $name<$($arguments)*> {
            fn connect_all(&mut self) {
                self.connect();
                $(self.$field.connect_all();)*
            }

            fn update_all(&mut self) {
                self.update();
                $(self.$field.update_all();)*
            }

            fn has_changed(&self) -> bool {
                $(self.$field.has_changed())||*
            }

            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                const DOCS: &[(&str, &[&str])] = &[
                    ("", &[$($crate::DocumentedBlock!(@line $($attribute)*)),*]),
                    $((stringify!($field), &[$($crate::DocumentedBlock!(@line $($note)*)),*])),*
                ];
                probe.visit_start_scope(name, &$crate::WithDocs::new(self, DOCS));
                $(self.$field.accept(stringify!($field), probe);)*
                probe.visit_end_scope(name, self);
            }
        }
    };
}

/// The lines of each field's comment. The block's own are under no name.
type Lines<'a> = &'a [(&'a str, &'a [&'a str])];

/// What [`DocumentedBlock!`](crate::DocumentedBlock) shows a visitor in place of a block: the same, with its comments.
pub struct WithDocs<'a> {
    block: &'a dyn Block,
    type_name: &'static str,
    lines: Lines<'a>,
}

impl<'a> WithDocs<'a> {
    /// `lines` has those of each field's comment, and the block's own under no name.
    pub fn new<B: Block>(block: &'a B, lines: Lines<'a>) -> Self {
        WithDocs { block, type_name: std::any::type_name::<B>(), lines }
    }

    fn comments(&self) -> ast::VerilogStatement {
        let mut comments = vec![Comment(format!("{MARK}{}", self.type_name))];
        for (field, lines) in self.lines {
            let lines = lines.iter().flat_map(|text| text.split('\n')).map(str::trim);
            let prose = lines.take_while(|line| !line.starts_with('#') && !line.starts_with("```"));
            comments.extend(prose.map(|line| Comment(format!("{field}: {line}"))));
        }
        Macro(comments)
    }
}

impl Logic for WithDocs<'_> {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        match self.block.hdl() {
            Verilog::Empty => Verilog::Combinatorial(vec![self.comments()]),
            Verilog::Combinatorial(mut statements) => {
                statements.insert(0, self.comments());
                Verilog::Combinatorial(statements)
            }
            other => other,
        }
    }

    fn timing(&self) -> Vec<TimingInfo> {
        self.block.timing()
    }
}

impl Block for WithDocs<'_> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        self.block.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.block.accept(name, probe);
    }
}

/// What the exporter reads back. A block that is not documented has none.
#[derive(Default)]
pub struct Docs {
    pub type_name: String,
    lines: Vec<(String, String)>,
}

impl Docs {
    pub fn read(verilog: &Verilog) -> Self {
        let read = || {
            let Verilog::Combinatorial(statements) = verilog else { return None };
            let Macro(comments) = statements.first()? else { return None };
            let mut texts = comments.iter().filter_map(|one| match one {
                Comment(text) => Some(text),
                _ => None,
            });
            let type_name = texts.next()?.strip_prefix(MARK)?.into();
            let lines = texts.filter_map(|text| text.split_once(": "));
            Some(Docs { type_name, lines: lines.map(|(a, b)| (a.into(), b.into())).collect() })
        };
        read().unwrap_or_default()
    }

    /// The comment of a field, or with no name, of the block.
    pub fn of(&self, field: &str) -> String {
        let lines = self.lines.iter().filter(|(name, _)| name == field);
        Vec::from_iter(lines.map(|(_, line)| line.as_str())).join("\n").trim().into()
    }
}
