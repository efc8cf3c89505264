//! GTKWave's FST dumps, through the `fst-reader` crate.
//!
//! That crate trusts its file. So the sizes that it would allocate are checked first, and its panics
//! become errors. It pushes changes at its caller, so it has a thread of its own.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, Seek};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::JoinHandle;

use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, FstVarType,
};
use hd667xx_io::panics;

use super::fst_sizes::{Sizes, damaged};
use crate::capture::header::{Header, LONGEST_NAME, ROOT};
use crate::capture::input::{Counted, unreadable};
use crate::capture::levels::{Archive, Level, Levels, Probe, Probes, Record};
use crate::capture::number::{Timing, picoseconds};
use crate::input::InputError;

/// Records go from the thread to the reader in batches of this many.
const BATCH: usize = 1024;

type Input = BufReader<Counted<File>>;
type Batch = Result<Vec<Record>, InputError>;

fn guarded<T>(job: impl FnOnce() -> Result<T, InputError>) -> Result<T, InputError> {
    panics::catch(job).unwrap_or_else(|_| Err(damaged("it contradicts itself")))
}

/// Reads the definitions, and returns them with the reader of the changes.
pub fn open(
    file: Counted<File>,
    timing: Timing,
    notes: &mut Vec<String>,
) -> Result<(Header, Changes), InputError> {
    let mut file = BufReader::new(file);
    let sizes = Sizes::check(&mut file)?;
    file.rewind().map_err(unreadable)?;
    let (mut header, variables, own) = guarded(|| read_definitions(&mut file))?;
    let femtoseconds =
        header.finish_dump(variables, Some(own), timing, notes).map_err(InputError::new)?;
    let waiting = Some((file, sizes, femtoseconds));
    Ok((header, Changes { waiting, batches: None, thread: None, batch: Vec::new().into_iter() }))
}

/// With the number of variables of all types, and the timescale in femtoseconds.
fn read_definitions(file: &mut Input) -> Result<(Header, usize, u64), InputError> {
    let mut reader = FstReader::open(file).map_err(damaged)?;
    let (mut header, mut scopes, mut variables) = (Header::new(), vec![ROOT], 0);
    let mut within_limits = Ok(());
    let take = |entry| {
        let scope = scopes[scopes.len() - 1];
        match entry {
            _ if within_limits.is_err() => return,
            FstHierarchyEntry::Scope { name, .. } => scopes.push(header.enter(scope, name)),
            FstHierarchyEntry::UpScope => scopes.truncate(scopes.len().max(2) - 1),
            FstHierarchyEntry::Comment { string } => header.declared.read_comment(&string),
            FstHierarchyEntry::Var { tpe, name, length, handle, .. } => {
                variables += 1;
                let has_levels =
                    !tpe.is_real() && !matches!(tpe, FstVarType::Event | FstVarType::GenericString);
                if has_levels && length > 0 && name.len() <= LONGEST_NAME {
                    header.add(scope, &name, length, handle.get_index());
                }
            }
            _ => {}
        }
        within_limits = header.check_size(scopes.len() - 1, variables);
    };
    reader.read_hierarchy(take).map_err(damaged)?;
    within_limits.map_err(InputError::new)?;
    let own = reader.get_header();
    header.declared.read_version(&own.version);
    match i32::from(own.timescale_exponent) + 15 {
        power @ 0..=17 => Ok((header, variables, 10u64.pow(power as u32))),
        _ => Err(damaged("its timescale is impossible")),
    }
}

/// Reads the changes of the signals that are followed.
pub struct Changes {
    /// Until then: the file, and the step of its times in femtoseconds.
    waiting: Option<(Input, Sizes, u64)>,
    batches: Option<Receiver<Batch>>,
    thread: Option<JoinHandle<()>>,
    batch: std::vec::IntoIter<Record>,
}

impl Archive for Changes {
    fn follow(&mut self, probes: &Probes) -> Result<(), InputError> {
        let Some((mut file, sizes, femtoseconds)) = self.waiting.take() else { return Ok(()) };
        let mut by_signal = HashMap::<_, Vec<_>>::new();
        for ((signal, bit), probe) in probes.iter() {
            by_signal.entry(signal).or_default().push((bit, probe));
        }
        sizes.check_signals(&mut file, &Vec::from_iter(by_signal.keys().copied()))?;
        file.rewind().map_err(unreadable)?;
        let (sender, receiver) = sync_channel(2);
        let thread = std::thread::Builder::new().spawn(move || {
            let last = guarded(|| send_changes(file, &by_signal, femtoseconds, &sender));
            // The reader may have gone.
            let _ = sender.send(last);
        });
        (self.batches, self.thread) = (Some(receiver), Some(thread.map_err(unreadable)?));
        Ok(())
    }

    fn next_record(&mut self) -> Result<Option<Record>, InputError> {
        if self.batch.len() == 0
            && let Some(batch) = self.batches.as_ref().and_then(|batches| batches.recv().ok())
        {
            self.batch = batch?.into_iter();
        }
        Ok(self.batch.next())
    }
}

/// The next reading shares the file's position, so the thread must be over by then.
impl Drop for Changes {
    fn drop(&mut self) {
        self.batches = None;
        self.thread.take().map(JoinHandle::join);
    }
}

/// Sends the full batches, and returns the last.
fn send_changes(
    file: Input,
    by_signal: &HashMap<usize, Vec<(u32, Probe)>>,
    femtoseconds: u64,
    sender: &SyncSender<Batch>,
) -> Batch {
    let mut reader = FstReader::open(file).map_err(damaged)?;
    let record =
        |ticks, levels| Record { time: picoseconds(ticks, femtoseconds), line: None, levels };
    let (span, mut batch) = (reader.get_header(), Vec::new());
    let (mut now, mut levels) = (span.start_time, Levels::default());
    let handles = by_signal.keys().map(|&signal| FstSignalHandle::from_index(signal));
    let take = |time, handle: FstSignalHandle, value: FstSignalValue| {
        if time != now {
            batch.push(record(std::mem::replace(&mut now, time), levels));
        }
        if let FstSignalValue::String(letters) = value {
            for &(bit, probe) in &by_signal[&handle.get_index()] {
                let letter = letters.iter().rev().nth(bit as usize);
                let level = letter.and_then(|&letter| Level::from_letter(letter));
                levels.set(probe, level.unwrap_or(Level::Unknown));
            }
        }
        if batch.len() == BATCH { sender.send(Ok(std::mem::take(&mut batch))) } else { Ok(()) }
    };
    let filter = FstFilter::new(0, u64::MAX, handles.collect());
    reader.read_signals(&filter, take).map_err(|_| damaged("its changes cannot be unpacked"))?;
    batch.extend([now, span.end_time.max(now)].map(|time| record(time, levels)));
    Ok(batch)
}
