//! Keeps a panel's picture, and writes its files.

use super::frames::Frame;
use crate::Options;
use crate::files::Still;
use hd667xx_io::input::InputError;
use hd667xx_io::output::{OutputFile, refuse_clashes, unwritable};
use hd667xx_waveforms::picture::{Animation, Raster};
use hd667xx_waveforms::time::Time;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Film {
    stills: Vec<(Still, OutputFile)>,
    /// A GIF begins with the first frame, and begins again if the size changes.
    gifs: Vec<(PathBuf, Option<Animation<OutputFile>>)>,
    start: Time,
    pub picture: Option<Raster>,
    /// The picture has been on the glass.
    is_shown: bool,
}

impl Film {
    pub fn create(options: &Options, capture: &Path) -> Result<Self, InputError> {
        let [inputs, outputs] =
            [&options.inputs, &options.pictures].map(|paths| paths.iter().map(PathBuf::as_path));
        refuse_clashes(inputs.chain([capture]), outputs)?;
        let mut film = Film::default();
        for path in &options.pictures {
            match Still::of(path)? {
                Some(format) => film.stills.push((format, OutputFile::create(path)?)),
                None => film.gifs.push((path.clone(), None)),
            }
        }
        Ok(film)
    }

    /// Takes a frame, unless it never reached the glass and an earlier one did. Says whether it did.
    pub fn add(&mut self, frame: &Frame, width: usize) -> Result<bool, InputError> {
        if self.is_shown && !frame.is_shown {
            return Ok(false);
        }
        let was_shown = std::mem::replace(&mut self.is_shown, frame.is_shown);
        self.picture
            .take_if(|old| old.size() != (width, frame.height) || was_shown != frame.is_shown);
        if self.picture.is_none() {
            self.start = frame.start;
            self.gifs.iter_mut().for_each(|(_, gif)| *gif = None);
        }
        let picture = self.picture.get_or_insert_with(|| Raster::new(width, frame.height));
        picture.add(&frame.rows);
        let time = frame.start - self.start;
        for (path, gif) in &mut self.gifs {
            let written = match gif {
                Some(gif) if gif.is_due(time) => gif.add(time, &picture.with_gray()),
                Some(_) => Ok(()),
                None => Animation::new(OutputFile::create(path)?, &picture.with_gray())
                    .map(|new| *gif = Some(new)),
            };
            written.map_err(|error| unwritable(path, &error))?;
        }
        Ok(true)
    }

    /// Writes the files, if there is a picture.
    pub fn finish(self, end: Time) -> Result<Option<Raster>, InputError> {
        let Some(picture) = self.picture else { return Ok(None) };
        for (format, file) in self.stills {
            file.finish(|file| match format {
                Still::Png => picture.with_gray().write_png(file),
                Still::Text => write!(file, "{picture}"),
                Still::Pbm => file.write_all(picture.to_pbm().as_bytes()),
            })?;
        }
        for (path, gif) in self.gifs {
            let Some(gif) = gif else { continue };
            let file = gif.finish(end - self.start, &picture.with_gray());
            file.map_err(|error| unwritable(&path, &error))?.commit()?;
        }
        Ok(Some(picture))
    }
}
