//! Keeps `vvp` on our own processor while the two take short turns.
//!
//! Linux would wake each on an idle one. In a virtual machine that takes longer than a clock does.

#[cfg(target_os = "linux")]
pub use linux::Affinity;

#[cfg(target_os = "linux")]
mod linux {
    use rustix::thread::{CpuSet, Pid, sched_getaffinity, sched_getcpu, sched_setaffinity};

    /// Once in this many turns we wake where Linux likes, so that two tests do not stay on one processor.
    const FREE_TURN: u32 = 128;

    /// It only saves time, so its errors are ignored.
    pub struct Affinity {
        /// `vvp`, and the processors that both may use.
        child: Option<(Pid, CpuSet)>,
        child_is_on: Option<usize>,
        turns: u32,
    }

    impl Affinity {
        pub fn of(child: &std::process::Child) -> Self {
            let child = Pid::from_raw(child.id() as i32).zip(sched_getaffinity(None).ok());
            Affinity { child, child_is_on: None, turns: 0 }
        }

        /// Runs one turn. The test's own code never sees this thread bound.
        pub fn during<T>(&mut self, is_brief: bool, turn: impl FnOnce() -> T) -> T {
            let here = Some(sched_getcpu()).filter(|&here| is_brief && here < CpuSet::MAX_CPU);
            let Some((child, all)) = &self.child else { return turn() };
            let mut own = CpuSet::new();
            here.into_iter().for_each(|here| own.set(here));
            if std::mem::replace(&mut self.child_is_on, here) != here {
                let _ = sched_setaffinity(Some(*child), if here.is_some() { &own } else { all });
            }
            self.turns = (self.turns + 1) % FREE_TURN;
            if here.is_none() || self.turns == 0 {
                return turn();
            }
            let _ = sched_setaffinity(None, &own);
            let result = turn();
            let _ = sched_setaffinity(None, all);
            result
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub struct Affinity;

#[cfg(not(target_os = "linux"))]
impl Affinity {
    pub fn of(_: &std::process::Child) -> Self {
        Affinity
    }

    pub fn during<T>(&mut self, _: bool, turn: impl FnOnce() -> T) -> T {
        turn()
    }
}
