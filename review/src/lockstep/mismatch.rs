//! A drive pin that differs from the model.

use crate::Pictures;
use crate::check::keep_moment;
use hd667xx_io::counted;
use hd667xx_waveforms::time::Time;

/// The first time that a pin differed.
#[derive(Clone, Debug)]
pub struct Mismatch {
    pub time: Time,
    /// Names the pin, and what was expected.
    pub what: String,
    /// For a wrong dot: the frame so far.
    pub pictures: Option<Pictures>,
    pub count: u64,
    /// When the first of those came.
    pub times: Vec<Time>,
    pub pin: &'static str,
    /// It is about when the pin changed, and not to what.
    is_early: bool,
    latest: Time,
}

#[derive(Default)]
pub struct Mismatches(Vec<Mismatch>);

impl Mismatches {
    pub fn all(&self) -> &[Mismatch] {
        &self.0
    }

    /// Counts a mismatch that began at `time`. Returns it if it is the first of its pin.
    pub fn add(
        &mut self,
        pin: &'static str,
        time: Time,
        what: impl FnOnce() -> String,
    ) -> Option<&mut Mismatch> {
        self.count((pin, false), time, what)
    }

    /// The same for a change in mid-row. It is listed apart, since it explains a wrong level.
    pub fn add_early(&mut self, pin: &'static str, time: Time, what: impl FnOnce() -> String) {
        self.count((pin, true), time, what);
    }

    fn count(
        &mut self,
        (pin, is_early): (&'static str, bool),
        time: Time,
        what: impl FnOnce() -> String,
    ) -> Option<&mut Mismatch> {
        if let Some(known) =
            self.0.iter_mut().find(|known| (known.pin, known.is_early) == (pin, is_early))
        {
            if std::mem::replace(&mut known.latest, time) != time {
                known.count += 1;
                keep_moment(&mut known.times, time);
            }
            return None;
        }
        let place = self.0.partition_point(|known| known.time <= time);
        let first = Mismatch {
            time,
            what: what(),
            pictures: None,
            count: 1,
            times: vec![time],
            pin,
            is_early,
            latest: time,
        };
        self.0.insert(place, first);
        self.0.get_mut(place)
    }

    /// A pin of one bit that should have had the other level.
    pub fn level(&mut self, time: Time, pin: &'static str, found: bool, when: &str) {
        self.add(pin, time, || {
            format!(
                "`{pin}` was {}{when}, and the model expects {}",
                u8::from(found),
                u8::from(!found)
            )
        });
    }
}

/// The commons that are selected, in words.
pub fn selection(com: u128) -> String {
    let first = format!("`com[{}]`", com.trailing_zeros());
    match com.count_ones() {
        0 => "nothing".into(),
        1 => first,
        2 => format!("both {first} and `com[{}]`", com.ilog2()),
        count => format!("{first} and {}", counted(count - 1, "more common")),
    }
}
