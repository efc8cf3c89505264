//! Keeps compiled designs in the user's cache folder, by content.

use crate::Error;
use crate::tools::{self, Workshop};
use hd667xx_io::output;
use std::path::PathBuf;
use std::process::Command;

/// How to compile a design.
pub struct Recipe<'a> {
    pub program: &'a str,
    pub version_flag: &'a str,
    pub arguments: &'a [&'a str],
    pub files: &'a [(&'a str, &'a str)],
    /// The file that the program makes.
    pub product: &'a str,
}

impl Recipe<'_> {
    /// The product: from the cache, or else made and put there.
    pub fn build(&self) -> Result<PathBuf, Error> {
        let version = tools::run(Command::new(self.program).arg(self.version_flag))?;
        let mut hasher = blake3::Hasher::new();
        let texts = self.files.iter().map(|(_, text)| *text);
        for part in
            texts.chain(self.arguments.iter().copied()).chain([&*version, std::env::consts::ARCH])
        {
            hasher.update(&part.len().to_le_bytes()).update(part.as_bytes());
        }
        let Some(folder) = dirs::cache_dir() else {
            return Err(Error::Failed(
                "there is no cache folder; set HOME or XDG_CACHE_HOME".into(),
            ));
        };
        let path = folder.join("hd667xx").join(format!(
            "{}-{}",
            self.program,
            &hasher.finalize().to_hex()[..32]
        ));
        if !path.is_file() {
            let workshop = Workshop::new(self.files)?;
            tools::run(workshop.command(self.program).args(self.arguments))?;
            // The file appears whole, so builds that race do no harm.
            output::write(&path, workshop.read(self.product)?)
                .map_err(|error| Error::Failed(format!("{error}, or set XDG_CACHE_HOME")))?;
        }
        Ok(path)
    }
}
