//! A design as code on 64-bit words, in groups that rest until something that they read changes.

/// An index into a program's words.
pub type Slot = u32;

/// What an [`Instruction`] puts into `to`, from the words `a`, `b` and `c`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Copy,
    And,
    Or,
    Xor,
    /// These five end with `& c`.
    Add,
    Subtract,
    Multiply,
    ShiftLeft,
    ShiftRight,
    /// `a | b << c`.
    Insert,
    Equal,
    Less,
    Parity,
    /// `b` if `a` is set, else `c`.
    Choose,
    /// The memory's word `a + b`.
    Read,
    /// Stores `c` there.
    Write,
    /// If `a` is 0, skips the next `to` instructions.
    If,
    /// Ends the code of an `If`, and skips the next `to` instructions.
    Else,
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub operation: Operation,
    pub to: Slot,
    pub from: [Slot; 3],
}

/// A word of a register or an output. Code leaves its new value in the slot after it.
#[derive(Clone, Copy, Debug)]
pub struct Latch {
    pub slot: Slot,
    /// For a register, the groups that read it. For an output, its own group.
    pub wakes: Groups,
}

/// A set of groups: the clocked ones from bit 0, and those of the outputs from [`OUTPUT_GROUPS`].
pub type Groups = u128;
pub const OUTPUT_GROUPS: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct Group {
    pub code: Vec<Instruction>,
    pub latches: Vec<Latch>,
}

/// An input or an output of the design.
#[derive(Clone, Debug)]
pub struct Pin {
    pub name: String,
    pub width: usize,
    /// Lowest first.
    pub words: Vec<Latch>,
}

/// What a slot is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Use {
    /// An input, a register or an output.
    State,
    /// The new value of the slot before.
    Next,
    Constant,
    Temporary,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Each slot, with its value at power-up.
    pub slots: Vec<(Use, u64)>,
    /// All memories and tables at power-up, one after another.
    pub memory: Vec<u64>,
    /// The path of each memory, and where it starts.
    pub memories: Vec<(String, usize)>,
    pub clocked: Vec<Group>,
    /// These run after the edge.
    pub output_groups: Vec<Group>,
    pub inputs: Vec<Pin>,
    pub outputs: Vec<Pin>,
}

impl Program {
    /// What is awake at power-up.
    pub fn all_groups(&self) -> Groups {
        let first = |count: usize| (1 << count) - 1;
        first(self.clocked.len()) | first(self.output_groups.len()) << OUTPUT_GROUPS
    }
}

pub fn mask(width: usize) -> u64 {
    if width >= 64 { u64::MAX } else { (1 << width) - 1 }
}

impl Operation {
    /// The result of those that only compute.
    #[inline(always)]
    pub fn apply(self, a: u64, b: u64, c: u64) -> u64 {
        match self {
            Self::Copy => a,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Add => a.wrapping_add(b) & c,
            Self::Subtract => a.wrapping_sub(b) & c,
            Self::Multiply => a.wrapping_mul(b) & c,
            Self::ShiftLeft => a.unbounded_shl(b.min(64) as u32) & c,
            Self::ShiftRight => a.unbounded_shr(b.min(64) as u32) & c,
            Self::Insert => a | b.wrapping_shl(c as u32),
            Self::Equal => u64::from(a == b),
            Self::Less => u64::from(a < b),
            Self::Parity => u64::from(a.count_ones() & 1),
            Self::Choose if a != 0 => b,
            Self::Choose => c,
            Self::Read | Self::Write | Self::If | Self::Else => 0,
        }
    }
}

pub fn execute(code: &[Instruction], words: &mut [u64], memory: &mut [u64]) {
    let mut position = 0;
    while let Some(&Instruction { operation, to, from }) = code.get(position) {
        position = position.wrapping_add(1);
        let [a, b, c] = [words[from[0] as usize], words[from[1] as usize], words[from[2] as usize]];
        match operation {
            Operation::If if a != 0 => {}
            Operation::If | Operation::Else => position += to as usize,
            Operation::Read => words[to as usize] = memory[(a + b) as usize],
            Operation::Write => memory[(a + b) as usize] = c,
            _ => words[to as usize] = operation.apply(a, b, c),
        }
    }
}
