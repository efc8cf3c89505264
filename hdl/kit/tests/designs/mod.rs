//! Designs as a user would write them, with plain rust-hdl and what the cores do not use.
#![allow(dead_code, clippy::needless_range_loop)]

use rust_hdl::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum State {
    Idle,
    Busy,
    AllDone,
}

#[derive(LogicBlock, Default)]
struct Machine {
    pub clk: Signal<In, Clock>,
    pub go: Signal<In, bool>,
    pub busy: Signal<Out, bool>,
    state: DFF<State>,
}

impl Logic for Machine {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, state);
        match self.state.q.val() {
            State::Idle => {
                if self.go.val() {
                    self.state.d.next = State::Busy;
                }
            }
            State::Busy => self.state.d.next = State::AllDone,
            State::AllDone => self.state.d.next = State::Idle,
        }
        // Its output follows its input within the clock.
        self.busy.next = self.go.val() || self.state.q.val() == State::Busy;
    }
}

#[derive(LogicBlock)]
pub struct Everything {
    pub clk: Signal<In, Clock>,
    pub a: Signal<In, Bits<100>>,
    pub b: Signal<In, Bits<100>>,
    pub n: Signal<In, Bits<7>>,
    pub go: Signal<In, bool>,
    pub sum: Signal<Out, Bits<100>>,
    pub difference: Signal<Out, Bits<100>>,
    pub left: Signal<Out, Bits<100>>,
    pub right: Signal<Out, Bits<100>>,
    pub mixed: Signal<Out, Bits<100>>,
    pub picked: Signal<Out, Bits<10>>,
    pub tests: Signal<Out, Bits<8>>,
    pub stored: Signal<Out, Bits<100>>,
    pub looked_up: Signal<Out, Bits<6>>,
    pub flags: Signal<Out, Bits<3>>,
    machine: Machine,
    total: DFF<Bits<100>>,
    /// A keyword of SystemVerilog.
    byte: DFFWithInit<Bits<6>>,
    seen: Vec<DFF<bool>>,
    ram: RAM<Bits<100>, 2>,
    rom: SyncROM<Bits<6>, 3>,
    table: ROM<Bits<6>, 3>,
}

impl Everything {
    pub fn new() -> Self {
        let words =
            |count: u64, step: u64| (0..count).map(move |index| bits::<6>(index * step % 64));
        Everything {
            clk: Signal::default(),
            a: Signal::default(),
            b: Signal::default(),
            n: Signal::default(),
            go: Signal::default(),
            sum: Signal::default(),
            difference: Signal::default(),
            left: Signal::default(),
            right: Signal::default(),
            mixed: Signal::default(),
            picked: Signal::default(),
            tests: Signal::default(),
            stored: Signal::default(),
            looked_up: Signal::default(),
            flags: Signal::default(),
            machine: Machine::default(),
            total: DFF::default(),
            byte: DFFWithInit::new(bits(5)),
            seen: vec![DFF::default(); 3],
            ram: (0..4).map(bits::<100>).into(),
            rom: words(8, 11).into(),
            table: words(6, 23).into(),
        }
    }

    pub fn outputs(&self) -> [(&'static str, u128); 10] {
        [
            ("sum", self.sum.val().to_u128()),
            ("difference", self.difference.val().to_u128()),
            ("left", self.left.val().to_u128()),
            ("right", self.right.val().to_u128()),
            ("mixed", self.mixed.val().to_u128()),
            ("picked", self.picked.val().to_u128()),
            ("tests", self.tests.val().to_u128()),
            ("stored", self.stored.val().to_u128()),
            ("looked_up", self.looked_up.val().to_u128()),
            ("flags", self.flags.val().to_u128()),
        ]
    }
}

impl Logic for Everything {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, total, byte);
        self.machine.clk.next = self.clk.val();
        self.machine.go.next = self.go.val();
        if self.machine.busy.val() {
            self.total.d.next = self.total.q.val() + self.a.val();
            self.byte.d.next = self.rom.data.val() ^ self.table.data.val();
        }
        self.sum.next = self.total.q.val() + self.b.val();
        self.difference.next = self.a.val() - self.b.val();
        self.left.next = self.a.val() << self.n.val();
        self.right.next = self.a.val() >> self.n.val();
        self.mixed.next = ((self.a.val() << 37) | (self.b.val() >> 70)) ^ (!self.b.val() & 0xFF0F0);
        self.picked.next = self.b.val().get_bits::<10>(self.n.val().index());
        if self.go.val() {
            self.picked.next = (self.a.val() + self.b.val())
                .get_bits::<10>(60)
                .replace_bit(self.n.val().get_bits::<3>(0).index(), self.a.val().get_bit(0));
        }
        self.tests.next = 0.into();
        self.tests.next = self
            .tests
            .val()
            .replace_bit(0, self.a.val() < self.b.val())
            .replace_bit(1, self.a.val() == self.b.val())
            .replace_bit(2, self.a.val().all())
            .replace_bit(3, self.b.val().any())
            .replace_bit(4, self.b.val().xor())
            .replace_bit(5, (self.n.val() & 0x15) == 0x11)
            .replace_bit(6, self.a.val() >= self.total.q.val())
            .replace_bit(7, self.machine.go.val());

        self.ram.read_clock.next = self.clk.val();
        self.ram.write_clock.next = self.clk.val();
        self.ram.read_address.next = self.n.val().get_bits::<2>(0);
        self.ram.write_address.next = self.n.val().get_bits::<2>(2);
        self.ram.write_enable.next = self.go.val();
        self.ram.write_data.next = self.a.val();
        self.stored.next = self.ram.read_data.val();
        self.rom.clock.next = self.clk.val();
        self.rom.address.next = self.n.val().get_bits::<3>(1);
        self.table.address.next = self.n.val().get_bits::<3>(3);
        self.looked_up.next = self.byte.q.val() + self.table.data.val();

        self.flags.next = 0.into();
        for i in 0..3 {
            self.seen[i].clock.next = self.clk.val();
            self.seen[i].d.next = self.seen[i].q.val();
            if self.n.val().get_bit(i) {
                self.seen[i].d.next = self.a.val().get_bit(i);
            }
            if self.machine.busy.val() && self.n.val().get_bit(6) {
                self.seen[i].d.next = !self.seen[i].q.val();
            }
            self.flags.next = self.flags.val().replace_bit(i, self.seen[i].q.val());
        }
    }
}

/// Counters of each kind that the simulator skips over, and one that only looks like them.
#[derive(LogicBlock, Default)]
pub struct Dividers {
    pub clk: Signal<In, Clock>,
    pub hold: Signal<In, bool>,
    pub seen: Signal<Out, Bits<6>>,
    up: DFF<Bits<10>>,
    down: DFF<Bits<9>>,
    free: DFF<Bits<11>>,
    /// It is loaded with one more than it had, and then stays.
    stuck: DFF<Bits<8>>,
    laps: DFF<Bits<8>>,
}

impl Dividers {
    pub fn signals(&self) -> [(&'static str, u128); 6] {
        [
            ("seen", self.seen.val().to_u128()),
            ("up", self.up.q.val().to_u128()),
            ("down", self.down.q.val().to_u128()),
            ("free", self.free.q.val().to_u128()),
            ("stuck", self.stuck.q.val().to_u128()),
            ("laps", self.laps.q.val().to_u128()),
        ]
    }
}

impl Logic for Dividers {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, up, down, free, stuck, laps);
        self.free.d.next = self.free.q.val() + 1;
        if self.up.q.val() == 699 {
            self.up.d.next = 0.into();
            self.laps.d.next = self.laps.q.val() + 1;
            self.stuck.d.next = self.stuck.q.val() + 1;
        } else if !self.hold.val() {
            self.up.d.next = self.up.q.val() + 1;
        }
        if self.down.q.val().any() {
            self.down.d.next = self.down.q.val() - 1;
        } else if !self.hold.val() {
            self.down.d.next = 450.into();
        }
        if self.up.q.val() < 200 {
            self.stuck.d.next = 4.into();
        } else if self.up.q.val() < 500 {
            self.stuck.d.next = 5.into();
        }
        self.seen.next = 0.into();
        self.seen.next = self
            .seen
            .val()
            .replace_bit(0, self.up.q.val() > 333)
            .replace_bit(1, self.down.q.val() == 77)
            .replace_bit(2, self.free.q.val().get_bit(8))
            .replace_bit(3, self.laps.q.val().get_bit(0))
            .replace_bit(4, self.stuck.q.val() == 9)
            .replace_bit(5, self.up.q.val() == 250);
    }
}

type Fifo = SynchronousFIFO<Bits<8>, 2, 3, 1>;

/// Three of rust-hdl's own.
pub fn widgets() -> (Fifo, DelayLine<Bits<8>, 8, 3>, SPIMaster<32>) {
    let (clock_speed, speed_hz) = (16, 1);
    let config =
        SPIConfig { clock_speed, speed_hz, cs_off: true, mosi_off: true, cpha: true, cpol: true };
    (Fifo::default(), DelayLine::default(), SPIMaster::new(config))
}
