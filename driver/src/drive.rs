//! How the glass is driven: duty, voltages, orientation and polarity.

use crate::bus::Interface;
use crate::chip::{Controller, Graphics, Hd66741, Icons, Reverse};
use crate::{Driver, Error};
use embedded_hal::delay::DelayNs;
use hd667xx_chips::{Field, leaves_dc};

/// When the HD66741 flips the polarity of its drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inversion {
    /// Every frame: the B waveform, as after start-up.
    Frame,
    /// Every 1 to 32 rows: the C waveform, which lessens crosstalk.
    Rows(u8),
}

/// Which common pins the HD66741 drives at a reduced duty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// From the first pin on, as after start-up.
    Top,
    /// Two lines further down.
    Centre,
    /// The first line on the last eight pins, and the others from the first pin on.
    BottomLine,
}

impl<C: Controller, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    /// Sets CT: 0 to 31, or to 63 on the HD66741. Higher is darker.
    pub fn set_contrast(&mut self, contrast: u8) -> Result<(), Error> {
        self.set(&[(Field::Ct, contrast.into())])
    }

    /// Sets the booster's factor: 1 to 3 on the HD66724/25, 1 to 4 on the HD66726, 2 or 3 on the
    /// HD66704, and 3 to 5 on the HD66741. It starts at the lowest.
    ///
    /// If the driver was told of the [`Board`](crate::Board)'s supply, a factor that takes VLCD above
    /// its range is [`Error::Supply`]. The HD66724/25 get the factor only while they are turned on.
    pub fn set_boost(&mut self, factor: u8) -> Result<(), Error> {
        let bt = Self::SPEC.boost_factors.iter().position(|&offered| offered == factor);
        let bt = bt.ok_or(Error::OutOfRange)? as u16;
        self.board.check_boost(Self::SPEC, factor)?;
        self.check_awake()?;
        if self.registers.is_set(Field::Amp) || !Self::SPEC.limits.rests_booster {
            self.set(&[(Field::Bt, bt)])?;
        }
        self.boost = bt;
        Ok(())
    }

    /// Sets BS, as in the datasheet's bias table, in place of the recommended value. A change of
    /// duty goes back to the recommended one.
    pub fn set_bias(&mut self, bs: u8) -> Result<(), Error> {
        self.set(&[(Field::Bs, bs.into())])
    }

    /// Reverses the segment pins (left and right) and the common pins (top and bottom).
    pub fn set_mirrored(&mut self, segments: bool, commons: bool) -> Result<(), Error> {
        self.set(&[(Field::Sgs, segments.into()), (Field::Cms, commons.into())])
    }

    /// Doubles the height of a line of RAM: line 0 on the HD66704, any line on the HD66741, and
    /// 0 to 2 on the others. The datasheets rule out a double line of which only half fits.
    pub fn set_double_height(&mut self, line: u8, double: bool) -> Result<(), Error> {
        self.set_line_bit(Field::Dl, line, double)
    }

    /// Writes NL together with the settings that depend on it.
    pub(crate) fn set_duty(&mut self, nl: u16) -> Result<(), Error> {
        let bias = *C::BIAS.get(usize::from(nl)).ok_or(Error::OutOfRange)?;
        let eor = self.registers.is_set(Field::CWaveform)
            && needs_eor(Self::SPEC.duty(nl).rows, self.registers.get(Field::Nw) + 1);
        self.set(&[(Field::Nl, nl), (Field::Bs, bias), (Field::Eor, eor.into())])
    }
}

/// Wherever EOR=0 leaves DC, EOR=1 leaves none.
fn needs_eor(duty_rows: u16, inversion_rows: u16) -> bool {
    leaves_dc(duty_rows, inversion_rows, false)
}

impl<C: Graphics, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    /// Drives this many lines of eight rows, with the recommended bias: 0 (only the icons) to 3 on
    /// the HD66724/25, 0 to 5 on the HD66726, and 1 to 10 on the HD66741. Fewer lines need a lower
    /// voltage, so lower the boost or the contrast first.
    pub fn set_lines(&mut self, lines: u8) -> Result<(), Error> {
        let nl = Self::SPEC.duties.iter().position(|duty| duty.lines == lines.into());
        self.set_duty(nl.ok_or(Error::OutOfRange)? as u16)
    }
}

impl<C: Icons, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    /// Moves the dot matrix one line down, to centre it at a reduced duty.
    pub fn set_centred(&mut self, centred: bool) -> Result<(), Error> {
        self.set(&[(Field::Cen, centred.into())])
    }
}

impl<C: Reverse, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    /// Swaps black and white in the dot matrix.
    pub fn set_reversed(&mut self, reversed: bool) -> Result<(), Error> {
        self.set(&[(Field::Rev, reversed.into())])
    }
}

impl<B: Interface<Hd66741>, D: DelayNs> Driver<Hd66741, B, D> {
    /// Selects the drive waveform. The driver picks the EOR that leaves no DC on the glass, now
    /// and at each later [`set_lines`](Self::set_lines).
    pub fn set_inversion(&mut self, inversion: Inversion) -> Result<(), Error> {
        let Inversion::Rows(rows) = inversion else {
            return self.set(&[(Field::CWaveform, 0), (Field::Eor, 0)]);
        };
        let nw = rows.checked_sub(1).ok_or(Error::OutOfRange)?;
        let eor = needs_eor(self.registers.duty().rows, rows.into());
        self.set(&[(Field::CWaveform, 1), (Field::Nw, nw.into()), (Field::Eor, eor.into())])
    }

    /// Moves the driven lines on the glass.
    pub fn set_placement(&mut self, placement: Placement) -> Result<(), Error> {
        self.set(&[(Field::Cn, placement as u16)])
    }

    /// Doubles the booster's clock, which makes it stronger and draws more current.
    pub fn set_fast_booster(&mut self, fast: bool) -> Result<(), Error> {
        self.set(&[(Field::Dcc, fast.into())])
    }
}
