//! The key scan.

use crate::control::KeySettings;
use hd667xx_chips::Spec;
use hd667xx_kit::prelude::*;

/// Key scan and its interrupt (HD66726 "Key Scan Control", table 33, figure 30).
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct KeyScan {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, bool>,
    /// The data pins are free to be key inputs.
    pub serial_mode: Signal<In, bool>,
    /// One clock for each period of the oscillator.
    pub tick: Signal<In, bool>,
    pub standby: Signal<In, bool>,
    pub key_settings: KeySettings<In>,
    /// In standby, RS high lets any key wake the host.
    pub rs: Signal<In, bool>,
    /// KIN7–0, low when pressed.
    pub kin: Signal<In, Word<8>>,
    /// Which scan register the host is reading.
    pub index: Signal<In, Word<2>>,
    /// The scan register that `index` selects.
    pub data: Signal<Out, Word<8>>,
    pub kst_n: Signal<Out, Word<4>>,
    pub irq_n: Signal<Out, bool>,
    /// A sample is on its way to the outputs.
    pub busy: Signal<Out, bool>,
    present: Parameter<bool>,
    runs_in_reset: Parameter<bool>,
    /// By KF: the bits of `clocks` that a pulse does not count.
    uncounted: Parameter<Table>,
    /// Oscillator clocks since the strobe's pulse began.
    clocks: DFF<Word<6>>,
    /// The end of a pulse, and the two clocks after it.
    ending: DFF<Word<3>>,
    /// Which strobe is low.
    strobe: DFF<Word<2>>,
    /// The scan registers, one for each strobe.
    scan: Vec<DFF<Word<8>>>,
    selected: DFF<Word<8>>,
    /// Any key is down.
    pressed: DFF<bool>,
    strobing: DFF<Word<4>>,
    interrupting: DFF<bool>,
    enabled: Signal<Local, bool>,
    entry: Signal<Local, Word<8>>,
}

impl KeyScan {
    pub fn new(spec: &Spec) -> Self {
        Self {
            present: spec.has_keys().into(),
            runs_in_reset: spec.strobes_in_reset.into(),
            uncounted: Table::of(|kf| 0x3F & !((8 << (kf & 3)) - 1)),
            scan: several(4),
            ..Default::default()
        }
    }
}

impl Logic for KeyScan {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, clocks, ending, strobe, selected, pressed, strobing, interrupting);
        self.enabled.next = self.present.val() && self.serial_mode.val();
        self.entry.next = bit_cast::<8, 2>(self.key_settings.kf.val()) << 4;
        self.ending.d.next = (self.ending.q.val() << 1).replace_bit(
            0,
            self.enabled.val()
                && self.tick.val()
                && (self.clocks.q.val()
                    | self.uncounted.val().get_bits::<6>(self.entry.val().index()))
                .all(),
        );
        if !self.enabled.val()
            || self.standby.val()
            || (self.reset.val() && !self.runs_in_reset.val())
        {
            self.clocks.d.next = 0.into();
            self.strobe.d.next = 0.into();
        } else if self.ending.q.val().get_bit(0) {
            self.clocks.d.next = 0.into();
            self.strobe.d.next = self.strobe.q.val() + 1;
        } else if self.tick.val() {
            self.clocks.d.next = self.clocks.q.val() + 1;
        }

        for i in 0..4 {
            self.scan[i].clock.next = self.clock.val();
            self.scan[i].d.next = self.scan[i].q.val();
            if self.reset.val() || !self.present.val() {
                self.scan[i].d.next = 0.into();
            } else if self.ending.q.val().get_bit(0) && self.strobe.q.val().index() == i {
                self.scan[i].d.next = !self.kin.val();
            }
        }
        match self.index.val().index() {
            0 => self.selected.d.next = self.scan[0].q.val(),
            1 => self.selected.d.next = self.scan[1].q.val(),
            2 => self.selected.d.next = self.scan[2].q.val(),
            _ => self.selected.d.next = self.scan[3].q.val(),
        }
        self.pressed.d.next = (self.scan[0].q.val()
            | self.scan[1].q.val()
            | self.scan[2].q.val()
            | self.scan[3].q.val())
        .any();

        if !self.enabled.val() {
            self.selected.d.next = 0.into();
            self.strobing.d.next = 0.into();
            self.interrupting.d.next = false;
        } else if self.standby.val() {
            if self.rs.val() {
                self.strobing.d.next = 0b1111.into();
            } else {
                self.strobing.d.next = 0b0001.into();
            }
            self.interrupting.d.next = self.key_settings.ire.val() && !self.kin.val().all();
        } else {
            match self.strobe.q.val().index() {
                0 => self.strobing.d.next = 0b0001.into(),
                1 => self.strobing.d.next = 0b0010.into(),
                2 => self.strobing.d.next = 0b0100.into(),
                _ => self.strobing.d.next = 0b1000.into(),
            }
            self.interrupting.d.next = self.key_settings.ire.val() && self.pressed.q.val();
        }

        self.data.next = self.selected.q.val();
        self.kst_n.next = !self.strobing.q.val();
        self.irq_n.next = !self.interrupting.q.val();
        self.busy.next = self.ending.q.val().any();
    }
}
