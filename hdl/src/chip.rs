//! The top of every chip: its ports, and the wires between its blocks.

use crate::Font;
use crate::bus::HostPort;
use crate::control::{AddressCounter, Clear, Decoder, MemoryPort, Registers};
use crate::display::{CommonPin, DotPipeline, Drivers, Frames, Rows, SourceRow, Timing};
use crate::idle::Settling;
use crate::keys::KeyScan;
use crate::kit::*;

/// The HD66724's core.
pub type Hd66724 = Core<72, 26, 10>;
/// The HD66725's core.
pub type Hd66725 = Core<96, 26, 10>;
/// The HD66726's core.
pub type Hd66726 = Core<96, 42, 10>;
/// The HD66704's core.
pub type Hd66704 = Core<80, 18, 10>;
/// The HD66741's core.
pub type Hd66741 = Core<128, 80, 11>;

/// One chip's logic. Name it by its alias, such as [`Hd66726`].
///
/// It has `S` segment pins, `C` common pins and `A` address bits of RAM. Every input is
/// asynchronous to `clk`.
///
/// ```
/// use rust_hdl::prelude::*;
///
/// let mut core = hd667xx_hdl::Hd66726::default();
/// assert!(simulate(&mut core, 100));
/// assert!(!core.drive.val());
/// ```
#[macro_rules_derive(Step!)]
#[derive(LogicBlock)]
pub struct Core<const S: usize, const C: usize, const A: usize> {
    /// The only clock.
    pub clk: Signal<In, Clock>,
    /// The operating clock, at most a sixteenth of `clk`.
    pub osc: Signal<In, bool>,
    /// RESET*.
    pub reset_n: Signal<In, bool>,
    /// IM2–0, which select the bus.
    pub im: Signal<In, Bits<3>>,
    /// CS*.
    pub cs_n: Signal<In, bool>,
    /// RS.
    pub rs: Signal<In, bool>,
    /// E/WR*/SCL.
    pub e_wr_scl: Signal<In, bool>,
    /// RW/RD*/SDA.
    pub rw_rd_sda: Signal<In, bool>,
    /// DB7–0, or KIN7–0 in serial mode.
    pub db_in: Signal<In, Bits<8>>,
    /// Read data of the parallel buses.
    pub db_out: Signal<Out, Bits<8>>,
    /// Which of DB7–0 the chip drives.
    pub db_oe: Signal<Out, Bits<8>>,
    /// Read data of the serial bus.
    pub sda_out: Signal<Out, bool>,
    /// The chip drives SDA.
    pub sda_oe: Signal<Out, bool>,
    /// KST3–0.
    pub kst_n: Signal<Out, Bits<4>>,
    /// IRQ*.
    pub irq_n: Signal<Out, bool>,
    /// PORT2–0.
    pub port: Signal<Out, Bits<3>>,
    /// The segment pins; 1 is lit.
    pub seg: Signal<Out, Bits<S>>,
    /// The common pins; 1 is selected.
    pub com: Signal<Out, Bits<C>>,
    /// The drive polarity.
    pub m: Signal<Out, bool>,
    /// D=1, and neither sleep nor standby.
    pub drive: Signal<Out, bool>,
    /// The AMP bit.
    pub amp: Signal<Out, bool>,
    /// The CT bits.
    pub contrast: Signal<Out, Bits<6>>,
    /// The BS bits.
    pub bias: Signal<Out, Bits<3>>,
    /// The BT bits.
    pub boost: Signal<Out, Bits<2>>,
    /// The HD66741's DCC bit.
    pub dcc: Signal<Out, bool>,
    /// High during the first row of a frame.
    pub frame: Signal<Out, bool>,
    /// No register will change until an input does.
    pub idle: Signal<Out, bool>,
    host: HostPort,
    decoder: Decoder,
    fields: Registers,
    clear: Clear,
    address: AddressCounter,
    memory: MemoryPort<A>,
    timing: Timing,
    rows: Rows,
    source: SourceRow,
    commons: CommonPin,
    frames: Frames,
    dots: DotPipeline<A>,
    drivers: Drivers<S, C>,
    keys: KeyScan,
    settling: Settling,
    stirred: Signal<Local, bool>,
    _activity: Activity,
}

impl<const S: usize, const C: usize, const A: usize> Core<S, C, A> {
    /// The chip that has these pins. Other sizes do not compile.
    pub const CHIP: Chip = {
        let mut index = 0;
        while Chip::ALL[index].spec().segments != S || Chip::ALL[index].spec().commons != C {
            index += 1;
        }
        Chip::ALL[index]
    };

    /// A core whose character ROM holds `font`.
    pub fn with_font(font: &Font) -> Self {
        let spec = Self::CHIP.spec();
        Self {
            host: HostPort::new(spec),
            decoder: Decoder::new(spec),
            fields: Registers::new(spec),
            clear: Clear::new(spec),
            address: AddressCounter::new(spec),
            memory: MemoryPort::new(spec),
            timing: Timing::new(spec),
            rows: Rows::new(spec),
            source: SourceRow::new(spec),
            commons: CommonPin::new(spec),
            frames: Frames::default(),
            dots: DotPipeline::new(spec, font),
            drivers: Drivers::new(),
            keys: KeyScan::new(spec),
            settling: Settling::default(),
            clk: Signal::default(),
            osc: Signal::default(),
            reset_n: Signal::default(),
            im: Signal::default(),
            cs_n: Signal::default(),
            rs: Signal::default(),
            e_wr_scl: Signal::default(),
            rw_rd_sda: Signal::default(),
            db_in: Signal::default(),
            db_out: Signal::default(),
            db_oe: Signal::default(),
            sda_out: Signal::default(),
            sda_oe: Signal::default(),
            kst_n: Signal::default(),
            irq_n: Signal::default(),
            port: Signal::default(),
            seg: Signal::default(),
            com: Signal::default(),
            m: Signal::default(),
            drive: Signal::default(),
            amp: Signal::default(),
            contrast: Signal::default(),
            bias: Signal::default(),
            boost: Signal::default(),
            dcc: Signal::default(),
            frame: Signal::default(),
            idle: Signal::default(),
            stirred: Signal::default(),
            _activity: Activity::default(),
        }
    }

    /// Marks every input as driven from outside, as rust-hdl's checks ask of a top block.
    pub fn connect_inputs(&mut self) {
        self.clk.connect();
        self.im.connect();
        self.db_in.connect();
        let pins = [
            &mut self.osc,
            &mut self.reset_n,
            &mut self.cs_n,
            &mut self.rs,
            &mut self.e_wr_scl,
            &mut self.rw_rd_sda,
        ];
        pins.into_iter().for_each(Logic::connect);
    }
}

/// A core with the built-in font.
impl<const S: usize, const C: usize, const A: usize> Default for Core<S, C, A> {
    fn default() -> Self {
        Self::with_font(&hd667xx_font::BUILT_IN)
    }
}

impl<const S: usize, const C: usize, const A: usize> Logic for Core<S, C, A> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk, host, decoder, fields, clear, address, memory, timing, rows, source);
        clock!(self, clk, commons, frames, dots, drivers, keys, settling);

        self.host.reset_n_pin.next = self.reset_n.val();
        self.host.im_pins.next = self.im.val().into();
        self.host.cs_n_pin.next = self.cs_n.val();
        self.host.rs_pin.next = self.rs.val();
        self.host.e_wr_scl_pin.next = self.e_wr_scl.val();
        self.host.rw_rd_sda_pin.next = self.rw_rd_sda.val();
        self.host.db_pins.next = self.db_in.val().into();
        self.host.single_nibbles.next = self.memory.single_nibbles.val();
        self.host.ram_data.next = self.memory.read_data.val();
        self.host.key_data.next = self.keys.data.val();

        self.decoder.instruction.next = self.host.instruction.val();
        self.decoder.data_write.next = self.host.data_write.val();
        self.decoder.data_read.next = self.host.data_read.val();
        self.decoder.value.next = self.host.value.val();
        self.decoder.busy.next = self.clear.busy.val();
        self.decoder.sleep.next = self.fields.now.slp.val();
        self.decoder.standby.next = self.fields.now.stb.val();

        self.fields.reset.next = self.host.reset.val();
        self.fields.clear.next = self.decoder.clear.val();
        self.fields.write_awake.next = self.decoder.write_awake.val();
        self.fields.write_in_sleep.next = self.decoder.write_in_sleep.val();
        self.fields.write_in_standby.next = self.decoder.write_in_standby.val();
        self.fields.value.next = self.host.value.val();

        self.clear.reset.next = self.host.reset.val();
        self.clear.start.next = self.decoder.clear.val();
        self.clear.tick.next = self.timing.tick.val();

        self.address.home.next = self.decoder.home.val() || self.clear.home.val();
        self.address.set_high.next = self.decoder.address_high.val();
        self.address.set_low.next = self.decoder.address_low.val();
        self.address.value.next = self.host.value.val();
        self.address.step.next = self.memory.step.val();
        self.address.increment.next = self.fields.now.increment.val();

        self.memory.selection.next = self.address.selection.val();
        self.memory.address.next = self.address.address.val();
        self.memory.exists.next = self.address.exists.val();
        self.memory.address_set.next = self.decoder.home.val()
            || self.clear.home.val()
            || self.decoder.address_high.val()
            || self.decoder.address_low.val();
        self.memory.store.next = self.decoder.store.val();
        self.memory.fetch.next = self.decoder.fetch.val();
        self.memory.write_space.next = self.clear.write_space.val();
        self.memory.value.next = self.host.value.val();
        self.memory.serial_mode.next = self.host.serial_mode.val();
        self.memory.past_dummies.next = self.host.past_dummies.val();
        self.memory.refusing.next =
            self.clear.busy.val() || self.fields.now.slp.val() || self.fields.now.stb.val();
        self.memory.rdm.next = self.fields.now.rdm.val();
        self.memory.sb.next = self.fields.now.sb.val();

        self.timing.osc_pin.next = self.osc.val();
        self.timing.d.next = self.fields.now.d.val();
        self.timing.sleep.next = self.fields.now.slp.val();
        self.timing.standby.next = self.fields.now.stb.val();
        self.timing.nl.next = self.fields.now.nl.val();

        self.rows.scanning.next = self.timing.scanning.val();
        self.rows.advance.next = self.timing.advance.val();
        self.rows.nl.next = self.fields.now.nl.val();

        self.source.new_frame.next = self.rows.new_frame.val();
        self.source.next_row.next = self.rows.next_row.val();
        self.source.gr.next = self.fields.now.gr.val();
        self.source.sn.next = self.fields.now.sn.val();
        self.source.sl.next = self.fields.now.sl.val();
        self.source.ps.next = self.fields.now.ps.val();
        self.source.dl.next = self.fields.now.dl.val();

        self.commons.new_frame.next = self.rows.new_frame.val();
        self.commons.next_row.next = self.rows.next_row.val();
        self.commons.head.next = self.rows.head.val();
        self.commons.tail.next = self.rows.tail.val();
        self.commons.cen.next = self.fields.now.cen.val();
        self.commons.cn.next = self.fields.now.cn.val();
        self.commons.cms.next = self.fields.now.cms.val();

        self.frames.reset.next = self.host.reset.val();
        self.frames.blink_sync.next = self.decoder.blink_sync.val();
        self.frames.new_frame.next = self.rows.new_frame.val();
        self.frames.new_row.next = self.rows.new_row.val();
        self.frames.bl.next = self.fields.now.bl.val();
        self.frames.c_waveform.next = self.fields.now.c_waveform.val();
        self.frames.eor.next = self.fields.now.eor.val();
        self.frames.nw.next = self.fields.now.nw.val();

        self.dots.scanning.next = self.timing.scanning.val();
        self.dots.render.next = self.rows.render.val();
        self.dots.head.next = self.rows.head.val();
        self.dots.tail.next = self.rows.tail.val();
        self.dots.tail_line.next = self.rows.tail_line.val();
        self.dots.line.next = self.source.line.val();
        self.dots.raster.next = self.source.raster.val();
        self.dots.write.next = self.memory.write.val();
        self.dots.write_address.next = self.memory.write_address.val();
        self.dots.write_data.next = self.memory.write_data.val();
        self.dots.in_ddram.next = self.memory.in_ddram.val();
        self.dots.has_cursor.next = self.address.exists.val() && !self.clear.busy.val();
        self.dots.blink.next = self.frames.blink.val();
        self.dots.fast_blink.next = self.frames.fast_blink.val();
        self.dots.gray_phase.next = self.frames.gray_phase.val();
        self.dots.nl.next = self.fields.now.nl.val();
        self.dots.gr.next = self.fields.now.gr.val();
        self.dots.rom.next = self.fields.now.rom.val();
        self.dots.rl.next = self.fields.now.rl.val();
        self.dots.se.next = self.fields.now.se.val();
        self.dots.sq.next = self.fields.now.sq.val();
        self.dots.sb.next = self.fields.now.sb.val();
        self.dots.rev.next = self.fields.now.rev.val();
        self.dots.lc.next = self.fields.now.lc.val();
        self.dots.c.next = self.fields.now.c.val();
        self.dots.b.next = self.fields.now.b.val();
        self.dots.black_white.next = self.fields.now.black_white.val();

        self.drivers.scanning.next = self.timing.scanning.val();
        self.drivers.valid.next = self.dots.valid.val();
        self.drivers.dot.next = self.dots.dot.val();
        self.drivers.finished.next = self.dots.finished.val();
        self.drivers.sgs.next = self.fields.now.sgs.val();
        self.drivers.pin.next = self.commons.pin.val();
        self.drivers.polarity.next = self.frames.polarity.val();
        self.drivers.first.next = self.rows.first.val();

        self.keys.reset.next = self.host.reset.val();
        self.keys.serial_mode.next = self.host.serial_mode.val();
        self.keys.tick.next = self.timing.tick.val();
        self.keys.standby.next = self.fields.now.stb.val();
        self.keys.ire.next = self.fields.now.ire.val();
        self.keys.kf.next = self.fields.now.kf.val();
        self.keys.rs.next = self.host.rs_level.val();
        self.keys.kin.next = self.host.kin.val();
        self.keys.index.next = self.host.key_index.val();

        self.stirred.next = !self.host.steady.val()
            || self.timing.advance.val()
            || self.dots.busy.val()
            || self.clear.write_space.val()
            || (self.clear.home.val() && !self.host.reset.val());
        self.settling.stirred.next = self.stirred.val();

        self.db_out.next = self.host.db_out.val().to_bits();
        self.db_oe.next = self.host.db_oe.val().to_bits();
        self.sda_out.next = self.host.sda_out.val();
        self.sda_oe.next = self.host.sda_oe.val();
        self.kst_n.next = self.keys.kst_n.val().to_bits();
        self.irq_n.next = self.keys.irq_n.val();
        self.port.next = self.fields.now.pt.val().to_bits();
        self.seg.next = self.drivers.seg.val();
        self.com.next = self.drivers.com.val();
        self.m.next = self.drivers.m.val();
        self.drive.next = self.drivers.drive.val();
        self.amp.next = self.fields.now.amp.val();
        self.contrast.next = self.fields.now.ct.val().to_bits();
        self.bias.next = self.fields.now.bs.val().to_bits();
        self.boost.next = self.fields.now.bt.val().to_bits();
        self.dcc.next = self.fields.now.dcc.val();
        self.frame.next = self.drivers.frame.val();
        self.idle.next = self.settling.settled.val()
            && !self.stirred.val()
            && self.timing.steady.val()
            && !self.keys.busy.val();
    }
}
