//! The work and the memory that a drawing may take, and the refusal that says where they went.

use hd667xx_io::input::{InputError, quoted};
use std::sync::{Mutex, MutexGuard, PoisonError};

const MOST_SECONDS: f64 = 6.0;
/// This leaves the rest of a gigabyte for what the estimate misses.
const MOST_MEGABYTES: f64 = 750.0;
/// Elements and the links between them, one inside another. usvg allows clones as many.
const MOST_LEVELS: usize = 1024;

/// What a user can simplify.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Markup,
    Styles,
    Copies,
    Text,
    Shapes,
    Dashes,
    Patterns,
    Pictures,
    Filters,
    Layers,
    Dots,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Kind::Markup => "XML",
            Kind::Styles => "styles",
            Kind::Copies => "clones, markers and other links",
            Kind::Text => "text",
            Kind::Shapes => "shapes",
            Kind::Dashes => "dashes",
            Kind::Patterns => "patterns",
            Kind::Pictures => "embedded pictures",
            Kind::Filters => "filters",
            Kind::Layers => "clips, masks and translucent groups",
            Kind::Dots => "dots",
        }
    }

    fn advice(self) -> &'static str {
        match self {
            Kind::Markup => "use fewer entities, elements and attributes",
            Kind::Styles => "use fewer and simpler CSS rules",
            Kind::Copies => "use fewer, and fewer inside one another",
            Kind::Text => "use less or smaller text",
            Kind::Shapes => "use fewer or smaller shapes, fewer nodes or thinner strokes",
            Kind::Dashes => "use longer dashes or shorter paths",
            Kind::Patterns => "use a smaller or simpler tile, on fewer shapes",
            Kind::Pictures => "scale them down, or use fewer",
            Kind::Filters => "use a smaller region or radius, fewer octaves or fewer effects",
            Kind::Layers => "use fewer or smaller ones, and fewer inside one another",
            Kind::Dots => "make them smaller, so that they do not overlap",
        }
    }
}

/// What a cost is for.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub kind: Kind,
    /// Either of these may be empty.
    pub id: &'a str,
    /// The id of the shape or group that has it.
    pub owner: &'a str,
}

impl<'a> Part<'a> {
    pub fn new(kind: Kind, id: &'a str) -> Self {
        Part { kind, id, owner: "" }
    }
}

/// What one kind has taken.
struct Share {
    kind: Kind,
    total: f64,
    largest: f64,
    /// The id and the owner of the largest charge.
    ids: [String; 2],
}

#[derive(Default)]
struct Account {
    total: f64,
    shares: Vec<Share>,
}

impl Account {
    fn add(&mut self, Part { kind, id, owner }: Part, amount: f64) {
        // Absurd sizes make this of infinity times 0.
        let amount = if amount.is_nan() { f64::INFINITY } else { amount };
        let place = self.shares.iter().position(|share| share.kind == kind).unwrap_or_else(|| {
            self.shares.push(Share { kind, total: 0.0, largest: 0.0, ids: Default::default() });
            self.shares.len() - 1
        });
        let share = &mut self.shares[place];
        (self.total, share.total) = (self.total + amount, share.total + amount);
        if amount > share.largest {
            (share.largest, share.ids) = (amount, [id.into(), owner.into()]);
        }
    }
}

#[derive(Default)]
struct Taken {
    work: Account,
    memory: Account,
    levels: usize,
    refusal: Option<InputError>,
}

/// Once it has refused a charge, it refuses every later one alike.
pub struct Budget<'a> {
    text: &'a str,
    /// usvg's callbacks must be `Sync`.
    taken: Mutex<Taken>,
}

/// Memory and levels that return to the budget when this is dropped.
#[must_use]
pub struct Loan<'a> {
    budget: &'a Budget<'a>,
    kind: Kind,
    bytes: f64,
    levels: usize,
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        let mut taken = self.budget.taken();
        taken.levels -= self.levels;
        if self.bytes > 0.0 {
            taken.memory.add(Part::new(self.kind, ""), -self.bytes);
        }
    }
}

impl<'a> Budget<'a> {
    /// For the drawing with this text.
    pub fn new(text: &'a str) -> Self {
        Budget { text, taken: Mutex::default() }
    }

    fn taken(&self) -> MutexGuard<'_, Taken> {
        self.taken.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The refusal, if there has been one.
    pub fn check(&self) -> Result<(), InputError> {
        self.taken().refusal.clone().map_or(Ok(()), Err)
    }

    /// Charges work, and memory that is not given back.
    pub fn charge(&self, part: Part, nanoseconds: f64, bytes: f64) -> Result<(), InputError> {
        let mut taken = self.taken();
        if let Some(refusal) = &taken.refusal {
            return Err(refusal.clone());
        }
        if nanoseconds != 0.0 {
            taken.work.add(part, nanoseconds);
        }
        if bytes != 0.0 {
            taken.memory.add(part, bytes);
        }
        let (account, limit) = if taken.memory.total > MOST_MEGABYTES * 1e6 {
            (&taken.memory, format!("{MOST_MEGABYTES} MB of memory"))
        } else if taken.work.total > MOST_SECONDS * 1e9 {
            (&taken.work, format!("about {MOST_SECONDS} seconds of work"))
        } else {
            return Ok(());
        };
        // The last straw is seldom the cause.
        let most = account.shares.iter().max_by(|one, other| one.total.total_cmp(&other.total));
        let part = most.map_or(part, |Share { kind, ids: [id, owner], .. }| Part {
            kind: *kind,
            id,
            owner,
        });
        let refusal = self.refusal(part, &limit);
        Err(taken.refusal.insert(refusal).clone())
    }

    pub fn spend(&self, part: Part, nanoseconds: f64) -> Result<(), InputError> {
        self.charge(part, nanoseconds, 0.0)
    }

    pub fn borrow(&self, part: Part, bytes: f64) -> Result<Loan<'_>, InputError> {
        self.charge(part, 0.0, bytes)?;
        Ok(Loan { budget: self, kind: part.kind, bytes, levels: 0 })
    }

    pub fn levels(&self) -> usize {
        self.taken().levels
    }

    /// Goes deeper into the drawing, which takes stack.
    pub fn descend(&self, part: Part, levels: usize) -> Result<Loan<'_>, InputError> {
        if self.taken().levels + levels > MOST_LEVELS {
            return Err(self.refuse(part, &format!("{MOST_LEVELS} levels of nesting")));
        }
        self.taken().levels += levels;
        Ok(Loan { budget: self, kind: part.kind, bytes: 0.0, levels })
    }

    /// Refuses the drawing for passing `limit`.
    pub fn refuse(&self, part: Part, limit: &str) -> InputError {
        self.taken().refusal.get_or_insert_with(|| self.refusal(part, limit)).clone()
    }

    fn refusal(&self, Part { kind, id, owner }: Part, limit: &str) -> InputError {
        // usvg makes up ids for its copies, which the user would look for in vain.
        let is_written = |id: &&str| {
            let in_quotes = |quote| self.text.contains(&format!("{quote}{id}{quote}"));
            !id.is_empty() && (in_quotes('"') || in_quotes('\''))
        };
        let id = [id, owner].into_iter().find(is_written);
        let above_all = id.map_or(String::new(), |id| format!(", above all {},", quoted(id)));
        InputError::new(format!(
            "its {}{above_all} would take it over the limit of {limit}; {}",
            kind.name(),
            kind.advice()
        ))
    }
}
