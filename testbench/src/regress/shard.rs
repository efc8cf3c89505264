//! One machine's share of the tests.

use std::fmt;
use std::str::FromStr;

/// Part `I` of `N`, written `I/N` and counted from 1.
///
/// The tests are dealt out in turn. So the parts differ by one test at most, and tests of one kind,
/// which take about as long, go to different parts.
///
/// ```
/// use hd667xx_testbench::regress::Shard;
///
/// assert_eq!("2/3".parse::<Shard>()?.of(Vec::from_iter(1..=8)), [2, 5, 8]);
/// # Ok::<(), String>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

/// All the tests.
impl Default for Shard {
    fn default() -> Self {
        Shard { index: 1, count: 1 }
    }
}

impl Shard {
    /// Its share of `all`.
    pub fn of<T>(self, all: Vec<T>) -> Vec<T> {
        all.into_iter().skip(self.index - 1).step_by(self.count).collect()
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers =
            text.split_once('/').map(|(index, count)| (index.trim().parse(), count.trim().parse()));
        match numbers {
            Some((Ok(index), Ok(count))) if (1..=count).contains(&index) => {
                Ok(Shard { index, count })
            }
            Some((Ok(_), Ok(count @ 1..))) => {
                Err(format!("the parts are 1/{count} to {count}/{count}"))
            }
            _ => Err("write it as I/N, such as 2/4 for the second of four parts".into()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
