//! Reads a logic analyser's capture or a simulator's dump as a stream of bus levels.
//!
//! A capture is a VCD, FST, CSV, sigrok or DSView file of any size, perhaps in gzip. Its channels are found
//! by their names, by [`Options::map`], or by their traffic. [`Port`] also reads the port of an STN panel.
//!
//! ```
//! use hd667xx_chips::Bus;
//! use hd667xx_waveforms::capture::{Capture, Options};
//! use hd667xx_waveforms::time::US;
//!
//! let table = "Time [s],SCK,MOSI,CS#\n0.000001,1,1,1\n0.000003,1,1,0\n0.000004,1,1,0\n";
//! let mut capture = Capture::from_reader(Box::new(table.as_bytes()), &Options::default())?;
//! assert_eq!(capture.layout().bus, Bus::Serial);
//!
//! let mut selects = Vec::new();
//! while let Some(sample) = capture.next_sample()? {
//!     selects.push((sample.time, sample.wires.cs_n));
//! }
//! assert_eq!(selects, [(0, true), (2 * US, false)]);
//! assert_eq!(capture.finish().end, 3 * US);
//! # Ok::<(), hd667xx_waveforms::input::InputError>(())
//! ```

mod advice;
#[cfg(feature = "archives")]
mod archive;
mod bus_probes;
mod csv;
mod drive;
mod fit;
mod format;
mod group;
mod header;
mod input;
mod layout;
mod levels;
mod map;
mod names;
mod number;
mod panel;
mod reader;
mod resolution;
mod search;
mod setup;
mod text;
mod timeline;
mod unnamed;
mod vcd;

use hd667xx_chips::{AnyChip, ChipLike};
use std::io::Read;
use std::path::{Path, PathBuf};

use self::bus_probes::BusProbes;
pub use self::bus_probes::Sample;
pub use self::drive::DriveSample;
use self::drive::DriveWiring;
use self::header::Header;
use self::input::Input;
pub use self::layout::{AnyOptions, Layout, Options, OptionsOf, Summary};
use self::names::shortened;
use self::number::{Rate, Timing};
pub use self::panel::{PanelCapture, PanelPins};
use self::reader::Opener;
use self::timeline::Timeline;
use crate::input::InputError;
use crate::pins::Wires;
use crate::time::Time;

/// What changes at one instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Since the first sample.
    pub time: Time,
    /// The bus, if it changes.
    pub bus: Option<Sample>,
    /// The drive pins, if they were captured and change.
    pub drive: Option<DriveSample>,
}

/// A capture, opened at one of the two ports that it may hold.
pub enum Port {
    /// A chip's host bus.
    Bus(Box<Capture>),
    /// An STN panel's port.
    Panel(Box<PanelCapture>),
}

impl Port {
    /// Opens a file at its panel port if `wants_panel` or the map says so, or if it has no host bus.
    /// `time_unit` is as for [`Capture::open_in_unit`].
    pub fn open(
        path: &Path,
        options: &OptionsOf<impl ChipLike>,
        time_unit: Option<f64>,
        wants_panel: bool,
    ) -> Result<Port, InputError> {
        let options = &options.any();
        let open = || {
            let opener = opener(file(path)?, options, time_unit)?;
            let mut notes = Vec::new();
            let (header, source) = opener.open(&mut notes)?;
            let (timeline, map) =
                (Timeline::new(source), options.map.as_deref().unwrap_or_default());
            let signs = panel::Signs::of(&header, map);
            if wants_panel
                || signs.is_mapped
                || signs.is_likely && !setup::has_bus(&header, options)
            {
                let capture = PanelCapture::new(path, &header, timeline, map, notes)?;
                return Ok(Port::Panel(Box::new(capture)));
            } else if signs.is_whole {
                notes.push("the file also has a panel port; `--panel` decodes that".into());
            }
            let capture = Capture::new(&opener, &header, timeline, options, notes)?;
            Ok(Port::Bus(Box::new(Capture { file: Some(path.into()), ..capture })))
        };
        open().map_err(|error: InputError| error.in_file(path))
    }
}

fn file(path: &Path) -> Result<Input, InputError> {
    hd667xx_io::input::open(path).map(Input::file)
}

fn opener(
    input: Input,
    options: &AnyOptions,
    time_unit: Option<f64>,
) -> Result<Opener, InputError> {
    let rate = options.sample_rate.map(|hertz| {
        Rate::from_hertz(hertz)
            .ok_or_else(|| InputError::new("`--sample-rate` must be from 1 Hz to 1000 GHz"))
    });
    let unit = time_unit.map(|seconds| match (seconds * 1e15).round() {
        femtoseconds @ 1.0..=1e15 => Ok(femtoseconds as u64),
        _ => Err(InputError::new("`--time-unit` must be from 1 fs to 1 s")),
    });
    Ok(Opener::new(input, Timing { rate: rate.transpose()?, unit: unit.transpose()? }))
}

/// A capture being read.
pub struct Capture {
    file: Option<PathBuf>,
    chip: AnyChip,
    knows_chip: bool,
    layout: Layout,
    timeline: Timeline,
    probes: BusProbes,
    drive: Option<DriveWiring>,
    core_clock: Option<Option<header::Net>>,
    timescale: Time,
    notes: Vec<String>,
}

impl Capture {
    /// Opens a file and finds its bus. The content decides the format, not the extension.
    pub fn open(path: &Path, options: &OptionsOf<impl ChipLike>) -> Result<Capture, InputError> {
        Capture::open_in_unit(path, options, None)
    }

    /// The same, but a step of the file's times lasts `time_unit` seconds, whatever the file says.
    pub fn open_in_unit(
        path: &Path,
        options: &OptionsOf<impl ChipLike>,
        time_unit: Option<f64>,
    ) -> Result<Capture, InputError> {
        let options = &options.any();
        let capture =
            Capture::read(file(path)?, options, time_unit).map_err(|e| e.in_file(path))?;
        Ok(Capture { file: Some(path.into()), ..capture })
    }

    /// As [`Capture::open`], for a stream.
    pub fn from_reader(
        reader: Box<dyn Read>,
        options: &OptionsOf<impl ChipLike>,
    ) -> Result<Capture, InputError> {
        let options = &options.any();
        Capture::read(Input::stream(reader), options, None)
    }

    fn read(input: Input, options: &AnyOptions, unit: Option<f64>) -> Result<Capture, InputError> {
        let (opener, mut notes) = (opener(input, options, unit)?, Vec::new());
        let (header, source) = opener.open(&mut notes)?;
        Capture::new(&opener, &header, Timeline::new(source), options, notes)
    }

    fn new(
        opener: &Opener,
        header: &Header,
        timeline: Timeline,
        options: &AnyOptions,
        mut notes: Vec<String>,
    ) -> Result<Capture, InputError> {
        let chip = setup::chip(header, options, &mut notes)?;
        let assumed = chip.unwrap_or(AnyChip::USUAL);
        let (map, mut timeline) =
            setup::map(opener, header, timeline, (options, chip), &mut notes)?;
        let setup::Connected { layout, probes, drive, core_clock } =
            setup::set_up(header, &mut timeline, (options, assumed), &map, &mut notes)?;
        Ok(Capture {
            file: None,
            chip: assumed,
            knows_chip: chip.is_some(),
            layout,
            timeline,
            probes,
            drive,
            core_clock,
            timescale: header.timescale,
            notes,
        })
    }

    /// Whether its bus is the ports of one of our cores.
    pub fn is_of_core(&self) -> bool {
        self.core_clock.is_some()
    }

    /// The frequency of that core's `clk`, if the file has it. To follow every edge of that would be
    /// slow, so this opens the file again, which a pipe does not allow.
    pub fn core_clock_hz(&self, options: &AnyOptions, time_unit: Option<f64>) -> Option<f64> {
        let (net, path) = (self.core_clock??, self.file.as_deref()?);
        hd667xx_io::input::stored_size(path)?;
        setup::frequency(&opener(file(path).ok()?, options, time_unit).ok()?, net)
    }

    /// The chip.
    pub fn chip(&self) -> AnyChip {
        self.chip
    }

    /// The bus and the channels.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Whether the options or the file gave the chip, which is otherwise only the usual one.
    pub fn knows_chip(&self) -> bool {
        self.knows_chip
    }

    /// The first samples, which stay to be read. Call it before any are.
    pub fn first_samples(&mut self) -> impl Iterator<Item = Sample> {
        let mut probes = self.probes.clone();
        self.timeline.look_ahead().filter_map(move |(time, levels)| probes.change(time, &levels))
    }

    /// Takes it for a capture of this chip, which must have its bus. Call it before any sample is read.
    pub fn take_for(&mut self, chip: AnyChip) {
        self.probes.change_chip(self.chip, chip);
        if self.chip.spec().data_pins != chip.spec().data_pins {
            for (role, _) in &mut self.layout.channels {
                let line = (0..8).find(|&line| names::Role::Db(line).name() == *role);
                *role = line.map_or(*role, |line| names::Role::Db(line ^ 4).name());
            }
        }
        (self.chip, self.layout.chip, self.knows_chip) = (chip, chip.nearest(), true);
        self.notes.push(format!("took the chip for an {chip}, which the traffic clearly fits"));
    }

    /// Which of the wires are a simulator's x, each time that this has changed
    /// since the last call. The first call only starts the record.
    pub fn take_undefined(&mut self) -> Vec<(Time, Wires)> {
        self.probes.keeps_undefined = true;
        std::mem::take(&mut self.probes.undefined)
    }

    /// The file's own time of the first sample, in picoseconds; 0 if its times are dates.
    pub fn origin(&self) -> i64 {
        self.timeline.origin()
    }

    /// How much of the file has been read.
    pub fn bytes_read(&self) -> u64 {
        self.timeline.bytes_read()
    }

    /// The first sample, then one for each instant at which the bus changes. Times strictly rise.
    ///
    /// An error in the file comes after the samples before it, and ends the capture.
    pub fn next_sample(&mut self) -> Result<Option<Sample>, InputError> {
        let mut samples = Vec::with_capacity(1);
        self.next_samples(&mut samples).map(|()| samples.pop())
    }

    /// Fills the room in `samples` with the next ones, which is quicker than one by one. It adds none
    /// only at the end. After an error it has those before that.
    pub fn next_samples(&mut self, samples: &mut Vec<Sample>) -> Result<(), InputError> {
        while samples.len() < samples.capacity() {
            let instants = self.timeline.next_instants(samples.capacity() - samples.len());
            let instants =
                instants.map_err(|error| InputError { file: self.file.clone(), ..error })?;
            if instants.is_empty() {
                break;
            }
            for (time, levels) in instants {
                if let Some(sample) = self.probes.change(*time, levels) {
                    samples.push(sample);
                }
            }
        }
        Ok(())
    }

    /// The drive pins that it holds, by their ports' names, with the names of their channels. It is
    /// empty unless it has all of `seg` and `com`.
    pub fn drive_channels(&self) -> &[(&'static str, String)] {
        self.drive.as_ref().map_or(&[], |drive| &drive.channels)
    }

    /// Whether other signals than those may be the ones that reach the glass. The notes name them.
    pub fn drive_is_in_doubt(&self) -> bool {
        self.drive.as_ref().is_some_and(|drive| drive.is_in_doubt)
    }

    /// How often E, WR* or SCL has changed so far with RESET* high.
    pub fn strobe_edges(&self) -> u64 {
        self.probes.edges
    }

    /// As [`Capture::next_sample`], with the changes of the drive pins too.
    #[inline]
    pub fn next_change(&mut self) -> Result<Option<Change>, InputError> {
        let in_file = |error| InputError { file: self.file.clone(), ..error };
        while let Some(&(time, ref levels)) = self.timeline.next_instant().map_err(in_file)? {
            let bus = self.probes.change(time, levels);
            let drive = self.drive.as_mut().and_then(|drive| drive.change(levels));
            if bus.is_some() || drive.is_some() {
                return Ok(Some(Change { time, bus, drive }));
            }
        }
        Ok(None)
    }

    /// Sums up what has been read.
    pub fn finish(mut self) -> Summary {
        self.notes.extend(self.timeline.notes());
        // A design's own reset is often called `rst` too, and is active high.
        if let Some((_, name)) = self.layout.channels.iter().find(|(role, _)| *role == "reset")
            && self.probes.edges_in_reset > 4 * self.probes.edges + 4
        {
            self.notes.push(format!(
                "{} is low during the traffic; if it is not the chip's RESET*, give \
                 `--map reset=none`",
                shortened(name)
            ));
        }
        let period = self.layout.sample_period.unwrap_or_else(|| self.timeline.period());
        Summary {
            end: self.timeline.end(),
            resolution: period.max(self.timescale),
            notes: self.notes,
        }
    }
}
