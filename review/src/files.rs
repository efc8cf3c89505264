//! The files of a run. All are opened before it starts, and none has its name before it ends.

use crate::Options;
use crate::origin::{Origin, PictureSource};
use hd667xx_io::input::{InputError, extension};
use hd667xx_io::output::{OutputFile, refuse_clashes, refuse_other_format, unwritable};
use hd667xx_script::AnySetup;
use hd667xx_waveforms::dump::{Dump, Format, Internal, Style, Subject};
use hd667xx_waveforms::glass::Glass;
use hd667xx_waveforms::gtkwave;
use hd667xx_waveforms::picture::{Animation, Look};
use hd667xx_waveforms::time::Time;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
pub enum Still {
    Png,
    Text,
    Pbm,
}

impl Still {
    /// The format that a picture's name asks for, or none for a GIF.
    pub fn of(path: &Path) -> Result<Option<Still>, InputError> {
        match &*extension(path) {
            "png" => Ok(Some(Still::Png)),
            "txt" => Ok(Some(Still::Text)),
            "pbm" => Ok(Some(Still::Pbm)),
            "gif" => Ok(None),
            _ => Err(InputError::new(
                "the extension does not say which picture to write; use .png, .gif, .txt or .pbm",
            )
            .in_file(path)),
        }
    }

    fn write(self, glass: &Glass, look: &Look, file: OutputFile) -> Result<(), InputError> {
        file.finish(|out| match self {
            Still::Png => glass.still().with_look(look).write_png(out),
            Still::Text => write!(out, "{}", glass.bitmap()),
            Still::Pbm => out.write_all(glass.bitmap().to_pbm().as_bytes()),
        })
    }
}

pub fn write_still(path: &Path, glass: &Glass, look: &Look) -> Result<(), InputError> {
    let no_gif =
        || InputError::new("a GIF is of a whole run; use .png, .txt or .pbm").in_file(path);
    Still::of(path)?.ok_or_else(no_gif)?.write(glass, look, OutputFile::create(path)?)
}

#[derive(Default)]
pub struct Files {
    stills: Vec<(Still, OutputFile)>,
    animations: Vec<(PathBuf, Animation<OutputFile>)>,
    /// The time at which the GIFs begin.
    pub film_start: Time,
    dump: Option<(PathBuf, Dump<OutputFile>)>,
    /// GTKWave's save file, and the names of the transfers.
    viewer: Option<[OutputFile; 2]>,
    /// The save file's groups for the internal signals.
    block_groups: String,
    pub report: Option<OutputFile>,
    /// The first write that failed in mid-run, to be reported when the run ends.
    error: Option<InputError>,
}

impl Files {
    pub fn create(
        origin: Origin,
        setup: &AnySetup,
        options: &Options,
        glass: &Glass,
        internals: Vec<Internal>,
    ) -> Result<Self, InputError> {
        let mut style = Style::default();
        (style.is_modelled, style.internals) =
            (origin.picture() == PictureSource::Model, internals);
        style.circuit = options.circuit;
        let also = if let Origin::Capture { replay, .. } = origin { replay } else { None };
        let AnySetup { chip, bus, id, oscillator_hz } = *setup;
        let (commons, segments) = (chip.spec().commons, chip.spec().segments);
        if options.dot.0 >= commons || options.dot.1 >= segments {
            return Err(InputError::new(format!(
                "--dot is outside the glass; the {chip} has commons 0 to {} and segments 0 to {}",
                commons - 1,
                segments - 1
            )));
        }
        let formats = options.pictures.iter().map(|path| Still::of(path));
        let formats = formats.collect::<Result<Vec<_>, _>>()?;
        style.format = options.vcd.as_deref().map(Format::of).unwrap_or_default();
        if style.format == Format::Sigrok && !style.internals.is_empty() {
            let message =
                "a sigrok session has no room for the internal signals; write .vcd or .fst";
            return Err(InputError::new(message));
        }
        // GTKWave opens no session, and a device or a pipe has no folder for its files.
        let beside = options.vcd.iter().filter(|_| style.format != Format::Sigrok);
        let beside = beside.filter(|vcd| !vcd.exists() || vcd.is_file());
        let viewer: Vec<PathBuf> = beside
            .flat_map(|vcd| ["gtkw", "gtkw-names"].map(|end| vcd.with_extension(end)))
            .collect();
        let outputs =
            options.pictures.iter().chain(&options.vcd).chain(&options.report).chain(&viewer);
        refuse_clashes(
            options.inputs.iter().chain(&origin.inputs()).map(PathBuf::as_path),
            outputs.map(PathBuf::as_path).chain(also),
        )?;
        let waveform = style.format.extension();
        for (path, format) in
            [(options.vcd.as_deref(), waveform), (options.report.as_deref(), "html"), (also, "lcd")]
        {
            path.map_or(Ok(()), |path| refuse_other_format(path, format))?;
        }

        let mut files = Files::default();
        for (path, format) in options.pictures.iter().zip(formats) {
            let file = OutputFile::create(path)?;
            match format {
                Some(format) => files.stills.push((format, file)),
                None => files.animations.push((
                    path.clone(),
                    Animation::new(file, &glass.moving())
                        .map_err(|error| unwritable(path, &error))?,
                )),
            }
        }
        if let Some(path) = &options.vcd {
            let subject = Subject {
                chip,
                bus,
                id,
                oscillator_hz,
                supply: options.material.supply,
                dot: options.dot,
            };
            files.block_groups = gtkwave::block_groups(chip, style.format, &style.internals);
            files.dump = Some((
                path.clone(),
                Dump::with_style(OutputFile::create(path)?, subject, style)
                    .map_err(|error| unwritable(path, &error))?,
            ));
        }
        if let [save, names] = &viewer[..] {
            files.viewer = Some([OutputFile::create(save)?, OutputFile::create(names)?]);
        }
        files.report = options.report.as_deref().map(OutputFile::create).transpose()?;
        Ok(files)
    }

    pub fn has_waveform(&self) -> bool {
        self.dump.is_some()
    }

    /// Whether a waveform or a GIF shows the glass before the end.
    pub fn shows_motion(&self) -> bool {
        self.has_waveform() || !self.animations.is_empty()
    }

    /// Writes to the waveform, if there is one.
    #[inline]
    pub fn dump(&mut self, write: impl FnOnce(&mut Dump<OutputFile>) -> io::Result<()>) {
        if let Some((path, dump)) = &mut self.dump
            && let Err(error) = write(dump)
        {
            self.error.get_or_insert_with(|| unwritable(path, &error));
        }
    }

    /// Adds the glass to the GIFs, if they are due for a picture or it `is_sudden`.
    pub fn film(&mut self, time: Time, glass: &Glass, is_sudden: bool) {
        let time = time.saturating_sub(self.film_start);
        for (path, animation) in &mut self.animations {
            if (is_sudden || animation.is_due(time))
                && let Err(error) = animation.add(time, &glass.moving())
            {
                self.error.get_or_insert_with(|| unwritable(path, &error));
            }
        }
    }

    /// Completes all but the review page.
    pub fn finish(&mut self, setup: &AnySetup, end: Time, glass: &Glass) -> Result<(), InputError> {
        self.error.take().map_or(Ok(()), Err)?;
        for (format, file) in self.stills.drain(..) {
            format.write(glass, &glass.look, file)?;
        }
        for (path, animation) in self.animations.drain(..) {
            animation
                .finish(end.saturating_sub(self.film_start), &glass.still())
                .map_err(|error| unwritable(&path, &error))?
                .commit()?;
        }
        let Some((path, dump)) = self.dump.take() else { return Ok(()) };
        let (file, labels) = dump.finish(end).map_err(|error| unwritable(&path, &error))?;
        file.commit()?;
        let Some([save, names]) = self.viewer.take() else { return Ok(()) };
        let paths = [save.path(), &path, names.path()];
        let text = gtkwave::save_file_with(setup.chip, paths, &self.block_groups);
        save.finish(|file| file.write_all(text.as_bytes()))?;
        names.finish(|file| file.write_all(gtkwave::transfer_names(&labels).as_bytes()))
    }
}
