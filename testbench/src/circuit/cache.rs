//! Keeps compiled designs in the user's cache folder, by content, and remembers those that failed.

use crate::Error;
use crate::tools::{self, Workshop};
use hd667xx_io::output;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// How each build of this process has failed, if it has. Tests of one design that start together
/// wait at its lock, and do not each make their own.
static BUILDS: Mutex<BTreeMap<PathBuf, Arc<Mutex<Option<Error>>>>> = Mutex::new(BTreeMap::new());
/// What each program has said of its version.
static VERSIONS: Mutex<BTreeMap<&str, String>> = Mutex::new(BTreeMap::new());

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A program that compiles Verilog.
#[derive(Clone, Copy)]
pub struct Compiler {
    pub program: &'static str,
    pub version_flag: &'static str,
}

impl Compiler {
    pub fn version(self) -> Result<String, Error> {
        let mut versions = locked(&VERSIONS);
        if !versions.contains_key(self.program) {
            let said = tools::run(Command::new(self.program).arg(self.version_flag))?;
            versions.insert(self.program, said.lines().next().unwrap_or_default().into());
        }
        Ok(versions[self.program].clone())
    }

    /// The place in the cache for what it makes of `parts`.
    pub fn entry<'a>(self, parts: impl IntoIterator<Item = &'a str>) -> Result<PathBuf, Error> {
        let mut hasher = blake3::Hasher::new();
        hasher.update(self.version()?.as_bytes());
        for part in parts.into_iter().chain([std::env::consts::ARCH]) {
            hasher.update(&part.len().to_le_bytes()).update(part.as_bytes());
        }
        let folder = dirs::cache_dir().ok_or_else(|| {
            Error::Failed("there is no cache folder; set HOME or XDG_CACHE_HOME".into())
        })?;
        Ok(folder.join("hd667xx").join(format!(
            "{}-{}",
            self.program,
            &hasher.finalize().to_hex()[..32]
        )))
    }
}

/// How to compile a design.
pub struct Recipe<'a> {
    pub compiler: Compiler,
    pub arguments: &'a [String],
    pub files: &'a [(&'a str, &'a str)],
    /// Whatever else the product depends on.
    pub unseen: &'a str,
    /// The file that is made.
    pub product: &'a str,
}

/// The file appears whole, so builds that race do no harm.
pub fn store(path: &Path, contents: Vec<u8>) -> Result<(), Error> {
    output::write(path, contents)
        .map_err(|error| Error::Failed(format!("{error}, or set XDG_CACHE_HOME")))
}

impl Recipe<'_> {
    /// The product: from the cache, or else made and put there. `finish` runs after the compiler.
    pub fn build(
        &self,
        finish: impl FnOnce(&Workshop) -> Result<(), Error>,
    ) -> Result<PathBuf, Error> {
        let texts = self.files.iter().map(|(_, text)| *text);
        let path = self
            .compiler
            .entry(texts.chain(self.arguments.iter().map(String::as_str)).chain([self.unseen]))?;
        let build = locked(&BUILDS).entry(path.clone()).or_default().clone();
        let mut failure = locked(&build);
        if failure.is_none() && !path.is_file() {
            *failure = once_in_a_run(&path, || {
                let workshop = Workshop::new(self.files)?;
                tools::run(workshop.command(self.compiler.program).args(self.arguments))?;
                finish(&workshop)?;
                store(&path, workshop.read(self.product)?)
            })
            .err();
        }
        failure.clone().map_or(Ok(path), Err)
    }
}

/// nextest gives each test a process of its own, so there a failure is remembered in a file.
fn once_in_a_run(entry: &Path, make: impl FnOnce() -> Result<(), Error>) -> Result<(), Error> {
    let Ok(run) = std::env::var("NEXTEST_RUN_ID") else { return make() };
    let record = entry.with_extension("failed");
    if let Some(cause) =
        std::fs::read_to_string(&record).unwrap_or_default().strip_prefix(&format!("{run}\n"))
    {
        return Err(Error::Failed(cause.into()));
    }
    make().inspect_err(|error| _ = store(&record, format!("{run}\n{error}").into()))
}

/// The text of what a recipe has built.
pub fn read_product(path: &Path) -> Result<String, Error> {
    let unreadable = |error| Error::Failed(format!("cannot read {}: {error}", path.display()));
    Ok(String::from_utf8_lossy(&std::fs::read(path).map_err(unreadable)?).into_owned())
}
