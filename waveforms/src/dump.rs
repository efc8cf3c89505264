//! Streams the pins into a VCD file, in true time.

use crate::glass::{Levels, Supply};
use crate::pins::{Drive, Inputs, Outputs};
use crate::time::{NS, Time};
use hd667xx_chips::{Bus, Chip};
use std::io::{self, Write};
use vcd::{IdCode, TimescaleUnit, Value, VarType};

/// What a dump is of.
#[derive(Clone, Copy, Debug)]
pub struct Subject {
    /// The chip.
    pub chip: Chip,
    /// Its bus.
    pub bus: Bus,
    /// Its ID pin.
    pub id: bool,
    /// Its oscillator.
    pub oscillator_hz: f64,
    /// The supply behind the voltage traces.
    pub supply: Supply,
    /// The common and segment pins whose voltages are traced.
    pub dot: (usize, usize),
}

/// One trace: its group in a viewer, its name, its width, and how to read it off the pins.
pub(crate) type Trace = (&'static str, &'static str, usize, fn(&Inputs, &Outputs) -> u128);

/// The voltages of the chosen common pin, of the segment pin, and across their dot.
pub(crate) const VOLTAGES: [&str; 3] = ["com_volts", "seg_volts", "dot_volts"];

/// The names are those of the Verilog ports. `db` and `rw_rd_sda` are the wires, whoever drives them.
pub(crate) fn traces(chip: Chip) -> [Trace; 23] {
    let spec = chip.spec();
    [
        ("Bus", "reset_n", 1, |i, _| i.wires.reset_n.into()),
        ("Bus", "cs_n", 1, |i, _| i.wires.cs_n.into()),
        ("Bus", "rs", 1, |i, _| i.wires.rs.into()),
        ("Bus", "e_wr_scl", 1, |i, _| i.wires.e_wr_scl.into()),
        ("Bus", "rw_rd_sda", 1, |i, _| i.wires.rw_rd_sda.into()),
        ("Bus", "db", 8, |i, _| i.wires.db.into()),
        ("Bus", "db_oe", 8, |_, o| o.db_oe.into()),
        ("Bus", "sda_oe", 1, |_, o| o.sda_oe.into()),
        ("Bus", "im", 3, |i, _| i.im.into()),
        ("Keys and port", "kst_n", 4, |_, o| o.kst_n.into()),
        ("Keys and port", "irq_n", 1, |_, o| o.irq_n.into()),
        ("Keys and port", "port", 3, |_, o| o.port.into()),
        ("Scan", "osc", 1, |i, _| i.osc.into()),
        ("Scan", "drive", 1, |_, o| o.drive.on.into()),
        ("Scan", "frame", 1, |_, o| o.drive.frame.into()),
        ("Scan", "m", 1, |_, o| o.drive.m.into()),
        ("Scan", "com", spec.commons, |_, o| o.drive.com),
        ("Scan", "seg", spec.segments, |_, o| o.drive.seg),
        ("Analogue", "amp", 1, |_, o| o.drive.amp.into()),
        ("Analogue", "contrast", 6, |_, o| o.drive.contrast.into()),
        ("Analogue", "bias", 3, |_, o| o.drive.bias.into()),
        ("Analogue", "boost", 2, |_, o| o.drive.boost.into()),
        ("Analogue", "dcc", 1, |_, o| o.dcc.into()),
    ]
}

/// Bits in the `transfer` trace: the number of a line in the file that names the transfers.
pub(crate) const TRANSFER_BITS: usize = 16;

/// A VCD file that is being written.
pub struct Dump<W: Write> {
    out: W,
    subject: Subject,
    traces: Vec<(Trace, IdCode, Option<u128>)>,
    voltages: Vec<(IdCode, f32)>,
    drive: Option<Drive>,
    transfer: IdCode,
    labels: Vec<String>,
    stamped: Option<Time>,
}

impl<W: Write> Dump<W> {
    /// Writes the header.
    pub fn new(out: W, subject: Subject) -> io::Result<Self> {
        Self::start(out, subject, "")
    }

    /// The same for drive pins that the reference model supplies. The header says so, and `decode`
    /// then does not take them for a core's.
    pub fn modelled(out: W, subject: Subject) -> io::Result<Self> {
        Self::start(out, subject, " drive=model")
    }

    fn start(mut out: W, subject: Subject, remark: &str) -> io::Result<Self> {
        let Subject { chip, bus, id, oscillator_hz, .. } = subject;
        let mut writer = vcd::Writer::new(&mut out);
        writer.comment(&format!(
            "hd667xx chip={} bus={bus} id={} osc={oscillator_hz}{remark}",
            chip.name(),
            u8::from(id)
        ))?;
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module(chip.name())?;
        let mut wires = Vec::new();
        for trace in traces(chip) {
            wires.push((trace, add_wire(&mut writer, trace.1, trace.2)?, None));
        }
        let transfer = add_wire(&mut writer, "transfer", TRANSFER_BITS)?;
        let mut voltages = Vec::new();
        for name in VOLTAGES {
            voltages.push((writer.add_var(VarType::Real, 64, name, None)?, f32::NAN));
        }
        writer.upscope()?;
        writer.enddefinitions()?;
        let mut dump = Dump {
            out,
            subject,
            traces: wires,
            voltages,
            drive: None,
            transfer,
            labels: Vec::new(),
            stamped: None,
        };
        dump.label(0, "")?;
        Ok(dump)
    }

    fn stamp(&mut self, time: Time) -> io::Result<()> {
        if self.stamped.is_none_or(|stamped| stamped < time / NS) {
            self.stamped = Some(time / NS);
            vcd::Writer::new(&mut self.out).timestamp(time / NS)?;
        }
        Ok(())
    }

    /// Takes the pins as they are from `time` on.
    pub fn feed(&mut self, time: Time, inputs: &Inputs, outputs: &Outputs) -> io::Result<()> {
        for index in 0..self.traces.len() {
            let ((_, _, width, read), code, last) = &mut self.traces[index];
            let (width, code, value) = (*width, *code, read(inputs, outputs));
            if last.replace(value) != Some(value) {
                self.stamp(time)?;
                change(&mut self.out, code, width, value)?;
            }
        }
        let pins = outputs.drive;
        if self.drive.replace(pins) != Some(pins) {
            let (levels, (com, seg)) = (
                Levels::new(self.subject.chip.spec(), self.subject.supply, &pins),
                self.subject.dot,
            );
            let common = levels.common(pins.selected() == Some(com), pins.m);
            let segment = levels.segment(pins.seg >> seg & 1 != 0, pins.m);
            for ((code, last), volts) in
                self.voltages.iter_mut().zip([common, segment, common - segment])
            {
                if std::mem::replace(last, volts) != volts {
                    vcd::Writer::new(&mut self.out)
                        .change_real(*code, (f64::from(volts) * 1e3).round() / 1e3)?;
                }
            }
        }
        Ok(())
    }

    /// Shows `text` on the `transfer` trace from `time` on.
    pub fn label(&mut self, time: Time, text: &str) -> io::Result<()> {
        // A chip has about a thousand different transfers, so the list stays short.
        let number = self.labels.iter().position(|label| label == text).unwrap_or_else(|| {
            self.labels.push(text.into());
            self.labels.len() - 1
        });
        self.stamp(time)?;
        change(&mut self.out, self.transfer, TRANSFER_BITS, number as u128)
    }

    /// Ends the file at `time`. Returns it, and the text of each value of the `transfer` trace.
    pub fn finish(mut self, time: Time) -> io::Result<(W, Vec<String>)> {
        self.stamp(time)?;
        self.out.flush()?;
        Ok((self.out, self.labels))
    }
}

fn add_wire(writer: &mut vcd::Writer<impl Write>, name: &str, width: usize) -> io::Result<IdCode> {
    let range = (width > 1).then(|| vcd::ReferenceIndex::Range(width as i32 - 1, 0));
    writer.add_var(VarType::Wire, width as u32, name, range)
}

fn change(out: impl Write, code: IdCode, width: usize, value: u128) -> io::Result<()> {
    let mut writer = vcd::Writer::new(out);
    if width == 1 {
        writer.change_scalar(code, value != 0)
    } else {
        writer.change_vector(code, (0..width).rev().map(|bit| Value::from(value >> bit & 1 != 0)))
    }
}
