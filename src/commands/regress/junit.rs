//! The JUnit file, which is never greener than the exit status.

use hd667xx_io::input::{first_bytes, is_a};
use hd667xx_io::output::{self, OutputFile, refuse_other_format};
use hd667xx_testbench::Error;
use hd667xx_testbench::regress::{Skipped, Verdict, junit_with_error};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// What the tests gave, once they have all run.
pub struct Results {
    pub verdicts: Vec<Verdict>,
    pub skipped: Vec<Skipped>,
    /// The captures that were no tests, each with the reason.
    pub left_out: Vec<(PathBuf, String)>,
    pub stage: &'static str,
}

pub struct JunitFile<'a>(&'a Path);

/// Fails the results of an earlier run, if these are the arguments of a `regress` that was refused.
pub fn fail_stale(arguments: &[OsString], error: &str) {
    let words = Vec::from_iter(arguments.iter().skip(1).map(|word| word.to_string_lossy()));
    let apart = words.windows(2).filter(|pair| pair[0] == "--junit").map(|pair| &*pair[1]);
    let paths = apart.chain(words.iter().filter_map(|word| word.strip_prefix("--junit=")));
    for file in paths.map(|path| JunitFile(Path::new(path))) {
        if words[0] == "regress" && file.has_results() {
            let _ = file.write_error(error);
        }
    }
}

impl<'a> JunitFile<'a> {
    /// Replaces an earlier run's results, in case this one is killed.
    pub fn begin(path: &'a Path) -> Result<Self, Error> {
        refuse_other_format(path, "xml")?;
        let file = JunitFile(path);
        if file.has_results() {
            file.write_error("the run was stopped before its end")?;
        }
        Ok(file)
    }

    fn has_results(&self) -> bool {
        let start = first_bytes(self.0, 1024);
        let start = String::from_utf8_lossy(&start);
        start.trim_start().starts_with('<') && start.contains("<testsuite")
    }

    fn write_error(&self, error: &str) -> Result<(), Error> {
        Ok(output::write(self.0, junit_with_error(&[], &[], "", Some(error))?)?)
    }

    /// Refuses a file that cannot be written, or that has turned out to be an input.
    pub fn check(&self) -> Result<(), Error> {
        if !self.0.exists() || self.0.is_file() {
            OutputFile::create(self.0)?;
        }
        Ok(())
    }

    /// `status` is the run's, and is passed on.
    pub fn finish(self, results: Option<&Results>, status: Result<(), Error>) -> Result<(), Error> {
        let error = status.as_ref().err().map(ToString::to_string);
        let Some(Results { verdicts, skipped, stage, .. }) = results else {
            // A file of another name may be an input that the run did not get to.
            let is_xml = is_a(self.0, "xml");
            if self.has_results() || is_xml && self.0.is_file() {
                let _ = self.write_error(&error.unwrap_or_default());
            }
            return status;
        };
        let error = error.filter(|_| verdicts.iter().all(|verdict| verdict.failure.is_none()));
        output::write(self.0, junit_with_error(verdicts, skipped, stage, error.as_deref())?)?;
        status
    }
}
