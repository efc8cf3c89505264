//! Keeps compiled designs in the user's cache folder, by content.

use crate::Error;
use crate::tools::{self, Workshop};
use hd667xx_io::output;
use std::path::PathBuf;
use std::process::Command;
use std::sync::{Mutex, PoisonError};

/// Tests of one design that start together wait for one build, and do not each make their own. Two
/// designs share a lock only by chance.
static BUILDING: [Mutex<()>; 256] = [const { Mutex::new(()) }; 256];

/// How to compile a design.
pub struct Recipe<'a> {
    pub program: &'a str,
    pub version_flag: &'a str,
    pub arguments: &'a [String],
    /// If the files include others: the arguments with which the program prints them all.
    pub preprocess: Option<&'a [String]>,
    pub files: &'a [(&'a str, &'a str)],
    /// The file that the program makes.
    pub product: &'a str,
}

impl Recipe<'_> {
    /// The product: from the cache, or else made and put there.
    pub fn build(&self) -> Result<PathBuf, Error> {
        let version = tools::run(Command::new(self.program).arg(self.version_flag))?;
        let run = |arguments: &[String]| -> Result<(Workshop, String), Error> {
            let workshop = Workshop::new(self.files)?;
            let printed = tools::run(workshop.command(self.program).args(arguments))?;
            Ok((workshop, printed))
        };
        let included = self.preprocess.map(run).transpose()?.map_or(String::new(), |ran| ran.1);
        let mut hasher = blake3::Hasher::new();
        let texts = self.files.iter().map(|(_, text)| *text);
        let texts = texts.chain(self.arguments.iter().map(String::as_str));
        for part in texts.chain([&*included, &version, std::env::consts::ARCH]) {
            hasher.update(&part.len().to_le_bytes()).update(part.as_bytes());
        }
        let hash = hasher.finalize();
        let Some(folder) = dirs::cache_dir() else {
            return Err(Error::Failed(
                "there is no cache folder; set HOME or XDG_CACHE_HOME".into(),
            ));
        };
        let path =
            folder.join("hd667xx").join(format!("{}-{}", self.program, &hash.to_hex()[..32]));
        let lock = &BUILDING[usize::from(hash.as_bytes()[0])];
        let _alone = lock.lock().unwrap_or_else(PoisonError::into_inner);
        if !path.is_file() {
            let (workshop, _) = run(self.arguments)?;
            // The file appears whole, so builds that race do no harm.
            output::write(&path, workshop.read(self.product)?)
                .map_err(|error| Error::Failed(format!("{error}, or set XDG_CACHE_HOME")))?;
        }
        Ok(path)
    }
}

/// The text of what a recipe has built.
pub fn read_product(path: &std::path::Path) -> Result<String, Error> {
    let unreadable = |error| Error::Failed(format!("cannot read {}: {error}", path.display()));
    Ok(String::from_utf8_lossy(&std::fs::read(path).map_err(unreadable)?).into_owned())
}
