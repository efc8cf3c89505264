//! How likely firmware is to send each instruction next.

use hd667xx_chips::{AnyChip, Command, Field, Instruction, Ram, Registers, Spec};

/// The chance of a byte that means nothing, or points where there is no RAM.
const NONSENSE: f32 = 4e-5;

/// What came last.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    /// Data, or nothing.
    Data,
    /// One of the two address instructions, by itself.
    UpperAddress,
    LowerAddress,
    /// The second of them, clear or home.
    Address,
    /// The instruction with SW, which the next one needs.
    Bank,
    Setting,
}

#[derive(Clone)]
pub struct Instructions {
    spec: &'static Spec,
    pub registers: Registers,
    address: u16,
    last: Last,
    /// The SLP or STB that the chip has just been given. A host that goes on regardless has made
    /// one mistake, and is then followed as if the chip were awake.
    asleep: Option<Field>,
    /// The settings that have been written, by their opcodes over 8.
    written: u16,
}

/// The chance that a bit of this field is written as 1.
fn chance_of_one(field: Field) -> f32 {
    match field {
        Field::Increment => 0.93,
        Field::Amp | Field::D | Field::Sb => 0.8,
        Field::Ct | Field::Bs | Field::Bt | Field::Nl | Field::Nw | Field::Eor | Field::Pt => 0.5,
        Field::Slp | Field::Stb => 0.1,
        Field::Gr | Field::Ire | Field::Kf | Field::Sl | Field::CWaveform => 0.3,
        _ => 0.17,
    }
}

impl Instructions {
    pub fn new(chip: AnyChip) -> Self {
        let registers = Registers::after_reset(chip);
        Instructions {
            spec: chip.spec(),
            registers,
            address: 0,
            last: Last::Data,
            asleep: None,
            written: 0,
        }
    }

    fn has(&self, ram: Ram, address: u16) -> bool {
        self.spec.ram(ram).is_some_and(|map| map.contains(address))
    }

    /// The RAM that would take data now.
    pub fn open_ram(&self) -> Option<Ram> {
        Some(self.registers.ram()).filter(|&ram| self.has(ram, self.address))
    }

    pub fn has_half_address(&self) -> bool {
        matches!(self.last, Last::UpperAddress | Last::LowerAddress)
    }

    /// The odds that data comes next, and not an instruction.
    pub fn data_odds(&self) -> f32 {
        match (self.open_ram(), self.last) {
            _ if self.asleep.is_some() => 0.02,
            (None, _) => 0.02,
            (Some(Ram::Ddram), _) if self.registers.is_set(Field::Gr) => 0.02,
            (_, Last::Data) => 1.0,
            (_, Last::Address) => 1.6,
            (_, Last::LowerAddress) => 1.2,
            (_, Last::UpperAddress) => 0.1,
            (_, Last::Bank | Last::Setting) => 0.25,
        }
    }

    /// The odds of so many bytes of data in a row. A long run fills a line or a whole RAM.
    pub fn length_odds(&self, length: usize, is_text: bool) -> f32 {
        let Some(map) = self.spec.ram(self.registers.ram()).filter(|_| length > 40) else {
            return 1.0;
        };
        match length {
            // Text may well run on, but dots are for a chip with more RAM.
            _ if length > 2 * map.size() && !is_text => 0.02,
            _ if length > map.size() => 0.1,
            _ if length.is_multiple_of(map.length.into()) || length == self.spec.segments => 8.0,
            _ => 0.5,
        }
    }

    /// How much likelier firmware is to send `byte` now than a random source.
    pub fn odds(&self, byte: u8) -> f32 {
        // The chances of an upper address, a lower one and anything else. Where data is due, they are less.
        let [upper, lower, other] = match self.last {
            Last::Data => [0.5, 0.12, 0.38],
            Last::UpperAddress => [0.02, 0.92, 0.06],
            Last::LowerAddress => [0.35, 0.1, 0.35],
            Last::Address => [0.08, 0.02, 0.4],
            Last::Bank => [0.1, 0.01, 0.4],
            Last::Setting => [0.25, 0.03, 0.72],
        };
        let (is_awake, in_standby) = (self.asleep.is_none(), self.asleep == Some(Field::Stb));
        let chance = match self.spec.decode(byte, self.registers.is_set(Field::Sw)) {
            Command::StartOscillation if in_standby => 0.4,
            Command::Write(row) if !is_awake && row.holds(Field::Stb) => {
                0.5 * self.value_chance(row, byte)
            }
            Command::Write(row) if !is_awake && (row.holds(Field::Ire) || row.holds(Field::Pt)) => {
                0.01
            }
            Command::Nop => other * 0.05,
            _ if !is_awake => 0.0004,
            Command::Clear => other * 0.07,
            Command::StartOscillation => other * 0.04,
            Command::Home | Command::BlinkSync => other * 0.02,
            Command::AddressHigh(ram, address) => upper * self.upper_chance(ram, address, byte),
            Command::AddressLow(low) => lower * self.lower_chance(low),
            Command::Write(row) => self.setting_chance(row, byte, other),
            Command::Undefined => 0.0,
        };
        256.0 * chance.max(NONSENSE)
    }

    fn upper_chance(&self, ram: Ram, address: u16, byte: u8) -> f32 {
        let is_plain = self.spec.address_bytes(ram, address).is_some_and(|pair| pair[0] == byte);
        let Some(map) = self.spec.ram(ram).filter(|map| is_plain && map.contains(address)) else {
            return 0.0;
        };
        let share = match ram {
            _ if self.spec.rams.len() == 1 => 1.0,
            Ram::Ddram => 0.5,
            Ram::Cgram => 0.3,
            Ram::Segram => 0.15,
            Ram::Cgram2 => 0.05,
        };
        share * (if address == 0 { 0.4 } else { 0.0 } + 0.6 / map.size().div_ceil(48) as f32)
    }

    /// Most addresses begin a line.
    fn lower_chance(&self, low: u8) -> f32 {
        let is_there = self.has(self.registers.ram(), self.address & !0x3F | u16::from(low));
        match low {
            _ if !is_there && self.last == Last::UpperAddress => 0.0,
            0 => 0.35,
            _ if low.is_multiple_of(16) => 0.07,
            _ => 0.44 / 60.0,
        }
    }

    fn setting_chance(&self, row: &Instruction, byte: u8, other: f32) -> f32 {
        let holds = |fields: &[Field]| fields.iter().any(|&field| row.holds(field));
        let is_second_half = !holds(&[Field::Sw]) && row.code & 0xF8 == 0x18;
        let share = match () {
            () if is_second_half && self.last == Last::Bank => 0.5,
            () if holds(&[Field::Amp, Field::D]) => other * 0.13,
            () if holds(&[Field::Sw, Field::Nl, Field::Increment, Field::Cms]) => other * 0.065,
            () => other * 0.025,
        };
        let chance = share * self.value_chance(row, byte);
        // A setting that is written again is being swept, as for scrolling, and so takes any value.
        let is_swept = self.written >> (byte >> 3) & 1 == 1 && !holds(&[Field::Amp]);
        if is_swept && self.is_allowed(row, byte) { chance.max(1.0 / 256.0) } else { chance }
    }

    fn is_allowed(&self, row: &Instruction, byte: u8) -> bool {
        let has_test_bit = row.breaks_test_bit(0) || row.breaks_test_bit(7);
        let used =
            row.places().fold(row.mask | u8::from(has_test_bit), |used, place| used | 1 << place.0);
        let is_inhibited = |&(field, values): &(Field, &[u16])| {
            let own = || row.places().filter(|place| place.1 == field);
            if own().count() < 2 {
                return false;
            }
            let value = own().fold(self.registers.get(field), |value, (position, _, index)| {
                value & !(1 << index) | u16::from(byte >> position & 1) << index
            });
            // A field that takes two instructions may pass through any value.
            values.contains(&value)
                && self.spec.width(field) < 4
                && value != self.spec.reset_value(field)
        };
        byte & !used == 0
            && !row.breaks_test_bit(byte)
            && !self.spec.inhibited.iter().any(is_inhibited)
    }

    /// The chance of these bits, among those that the instruction can have.
    fn value_chance(&self, row: &Instruction, byte: u8) -> f32 {
        let free = row.places().filter(|place| row.mask >> place.0 & 1 == 0);
        let each = free.map(|(position, field, _)| match byte >> position & 1 {
            1 => chance_of_one(field),
            _ => 1.0 - chance_of_one(field),
        });
        each.product::<f32>() * if self.is_allowed(row, byte) { 1.0 } else { 0.02 }
    }

    pub fn follow(&mut self, byte: u8) {
        let command = self.registers.follow(byte);
        let is_taken_asleep = match command {
            Command::Write(row) => row.holds(Field::Ire) || row.holds(Field::Pt),
            _ => matches!(command, Command::Nop | Command::StartOscillation),
        };
        self.asleep = self.asleep.filter(|_| is_taken_asleep);
        if !self.registers.is_awake() {
            self.asleep =
                Some(if self.registers.is_set(Field::Stb) { Field::Stb } else { Field::Slp });
            self.registers.follow(byte & !3);
        }
        self.last = match (command, self.last) {
            (Command::AddressHigh(_, upper), last) => {
                self.address =
                    upper | if last == Last::LowerAddress { self.address & 0x3F } else { 0 };
                if last == Last::LowerAddress { Last::Address } else { Last::UpperAddress }
            }
            (Command::AddressLow(low), last) => {
                self.address = self.address & !0x3F | u16::from(low);
                if last == Last::UpperAddress { Last::Address } else { Last::LowerAddress }
            }
            (Command::Clear | Command::Home, _) => {
                self.address = 0;
                Last::Address
            }
            (Command::Write(row), _) => {
                self.written |= 1 << (byte >> 3);
                if row.holds(Field::Sw) { Last::Bank } else { Last::Setting }
            }
            (Command::Nop, last) => last,
            _ => Last::Setting,
        };
    }

    pub fn follow_data(&mut self) {
        (self.last, self.asleep) = (Last::Data, None);
    }
}
