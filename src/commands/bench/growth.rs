//! How the command's time grows with ten times the work.

use hd667xx_io::Error;
use hd667xx_io::tools::Workshop;
use std::fs::File;
use std::process::Stdio;
use std::time::Instant;

const FEW: usize = 300;

/// `prepare` makes that much work in a folder. Its file `input` is the command's standard input.
fn growth(
    arguments: &[&str],
    prepare: impl Fn(&Workshop, usize) -> Result<(), Error>,
) -> Result<f64, Error> {
    let failed = |error| Error::Failed(format!("cannot run `{}`: {error}", arguments[0]));
    let seconds = |count| {
        let folder = Workshop::new(&[("input", "")])?;
        prepare(&folder, count)?;
        let mut command =
            folder.command(&std::env::current_exe().map_err(failed)?.to_string_lossy());
        command.stdin(File::open(folder.path().join("input")).map_err(failed)?);
        let started = Instant::now();
        match command.args(arguments).stdout(Stdio::null()).status().map_err(failed)?.success() {
            true => Ok(started.elapsed().as_secs_f64()),
            false => Err(Error::Failed(format!("`{}` failed", arguments[0]))),
        }
    };
    Ok(seconds(10 * FEW)? / seconds(FEW)?)
}

pub fn of_listing() -> Result<f64, Error> {
    growth(&["regress", ".", "--list"], |folder, count| {
        (0..count).try_for_each(|number| folder.write(&format!("{number}.lcd"), "cmd 00\n"))
    })
}

pub fn of_saving() -> Result<f64, Error> {
    growth(&["live"], |folder, count| {
        let lines = (0..count).map(|number| format!("data 41\nsave {number}.txt\n"));
        folder.write("input", String::from_iter(lines))
    })
}
