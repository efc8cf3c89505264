//! The words for each cause.

use super::cause::Cause;
use super::lines::{CS, RESET, RS, SECOND, STROBE, name};
use hd667xx_chips::{Bus, start_byte};
use hd667xx_script::AnySetup;
use hd667xx_waveforms::time::{SECOND as ONE_SECOND, Time, duration};

const CHECK_WIRES: &str =
    "Check the wires from the host to the chip, and the pins in the firmware.";
const CHECK_CHANNELS: &str = "Check too the order of the channels in the capture or in `--map`.";

fn frequency(period: Time) -> String {
    let hertz = ONE_SECOND as f64 / period.max(1) as f64;
    let units = [(1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")];
    let (size, unit) = units.into_iter().find(|unit| hertz >= unit.0).unwrap_or((1.0, "Hz"));
    format!("{} {unit}", (hertz / size * 10.0).round() / 10.0)
}

fn say(what: impl Into<String>, fix: impl Into<String>) -> (String, String) {
    (what.into() + ".", fix.into())
}

impl Cause {
    /// What happened, and what to do. Only for a capture may that be to mend the capture.
    pub fn explain(self, setup: &AnySetup, is_capture: bool) -> (String, String) {
        let (what, fix) = self.in_words(setup);
        match self.capture_fix(setup.bus).filter(|_| is_capture) {
            Some(more) => (what, format!("{fix} {more}")),
            None => (what, fix),
        }
    }

    /// What to check if only the capture has this fault, and not the host.
    fn capture_fix(self, bus: Bus) -> Option<&'static str> {
        use Cause::*;
        Some(match self {
            Inverted(RESET) | Stuck(RESET, _) => {
                "If that channel is not the chip's RESET*, give `--map reset=none`."
            }
            Stuck(..) => "Check too that the probe is on it. In a simulation, a z reads as 1.",
            StuckData => "Check that the probes are on them.",
            Bridged(..) => "Check too that the two probes are not on one wire.",
            Swapped(..) | RotatedData(_) | ReversedData => CHECK_CHANNELS,
            NibbleOrder if !bus.is_four_bit() => CHECK_CHANNELS,
            SpiMode(_) => "If you do already, sample faster to see the set-up and hold times.",
            Glitch(..) => {
                "But the capture may be at fault, and not the host: shorten the probe's ground lead, and check its threshold. If a scope shows the pulse too, so does the chip."
            }
            _ => return None,
        })
    }

    fn in_words(self, setup: &AnySetup) -> (String, String) {
        let AnySetup { chip, bus, id, .. } = *setup;
        let [instruction, data] =
            [false, true].map(|rs| format!("{:02X}", start_byte(id, rs, false)));
        let start_bytes = format!("`{instruction}` before instructions and `{data}` before data");
        let (pin, [strobe, second]) =
            (|line| name(bus, line), [STROBE, SECOND].map(|line| name(bus, line)));
        let level = |is_high: bool| if is_high { "high" } else { "low" };
        match self {
            Cause::Swapped(a, b) => say(format!("{} and {} seem to be swapped", pin(a), pin(b)), CHECK_WIRES),
            Cause::Inverted(CS) => say(
                "CS* is high during the transfers, so the chip ignores them",
                "Drive CS* low for each transfer, and high between them.",
            ),
            Cause::Inverted(RESET) | Cause::Stuck(RESET, _) => say(
                "RESET* is low during the traffic, so the chip ignores it",
                "Set RESET* high after its pulse.",
            ),
            Cause::Inverted(STROBE) => say(
                format!("{strobe} seems to be inverted: it rests {}", level(!bus.is_i80())),
                format!("Have it rest {} and pulse {}. Check any buffer on the way.", level(bus.is_i80()), level(!bus.is_i80())),
            ),
            Cause::Inverted(line) => say(
                format!("{} seems to be inverted", pin(line)),
                format!("Check the level that the firmware gives it, and any buffer on the way.{}", if line == RS { " RS is low for instructions." } else { "" }),
            ),
            Cause::Stuck(line, is_high) => say(
                format!("{} is always {}, and the traffic needs it to move", pin(line), level(is_high)),
                "Check that the host's pin is an output with the right function, and that the wire is neither open nor shorted.",
            ),
            Cause::StuckData => say(
                "No data line ever moves, so every byte is the same",
                match bus.is_four_bit() && chip.spec().data_pins == 8 {
                    true => "A 4-bit bus is on DB7–4, and not on DB3–0. Check too that the host's pins are outputs.",
                    false => "Check that the host's pins are outputs.",
                },
            ),
            Cause::Bridged(a, b, _) => say(
                format!("{} and {} always have the same level, and the traffic needs them to differ", pin(a), pin(b)),
                "Look for a solder bridge between them.",
            ),
            Cause::Undefined(line) => say(
                match line <= RS || line == SECOND && bus == Bus::Serial {
                    true => format!("{} is x as the chip takes it, so what was written is unknown. The listing shows an x as 1", pin(line)),
                    false => format!("{} is x during the traffic, so what the chip does is unknown", pin(line)),
                },
                "Find what drives it in your design: a register with no reset, a memory that was never loaded, or two drivers at once.",
            ),
            Cause::InvertedData => say("All data lines seem to be inverted", "Check for a buffer that inverts, and for a `~` in the firmware."),
            Cause::RotatedData(places) => {
                say(format!("Each data line seems to be one place too {}", level(places == 1)), CHECK_WIRES)
            }
            Cause::NibbleOrder if bus.is_four_bit() => say("The lower nibble of each byte seems to come first", "Send the upper nibble first."),
            Cause::NibbleOrder => say("DB7–4 and DB3–0 seem to be swapped", CHECK_WIRES),
            Cause::StartBytes([first, second]) => say(
                match first == second {
                    true => format!("Every transfer begins with {first:02X}, whether instructions or data seem to follow"),
                    false => format!("Instructions seem to come after {first:02X} and data after {second:02X}, which are not their start bytes"),
                },
                format!("Send {start_bytes}. A start byte is 01110, the ID, RS and then R/W, and these are in hexadecimal."),
            ),
            Cause::Late(line, _) => (
                (if line == RS { "RS seems to lag behind the data" } else { "the data seems to lag behind RS" }).into(),
                String::new(),
            ),
            Cause::OtherStep => say("The 4-bit bus is out of step", "Send every byte as two nibbles."),
            Cause::FourBits => say(
                format!("Each byte comes as two nibbles on DB7–4, but this is the {bus} bus"),
                "Strap IM0 high for four bits, and state that bus (`--bus`). Or send whole bytes.",
            ),
            Cause::Shift(bits) => say(
                format!("Every transfer is out of step: its start byte comes {} bit{} too {}", bits.abs(), if bits.abs() > 1 { "s" } else { "" }, if bits > 0 { "late" } else { "early" }),
                match bits > 0 {
                    true => "SCL must rest from before CS* falls until the first bit. Set the SPI peripheral up before CS* falls, and check its word length.",
                    false => "Let CS* fall well before the first rise of SCL, and check the count of bits.",
                },
            ),
            Cause::I2c(address) => say(
                format!("This is I²C, for the address {address:02X}, and the {chip} has no I²C"),
                format!("If it is meant for this chip, use SPI with CS*, and send {start_bytes}."),
            ),
            Cause::Chip(other) => say(
                format!("The traffic fits the {other}, and not the {chip}"),
                format!("State that chip (`--chip {}`). If the chip really is {}, the firmware is for the wrong one.", other.name(), chip.with_article()),
            ),
            Cause::NoBusyFlag => say(
                format!("The host reads with RS=0 as if for a busy flag, which the {chip} lacks"),
                "Do not poll. Wait 85 clocks after clear display; nothing else keeps the chip busy.",
            ),
            Cause::TimeUnit(cycle) => (
                format!("{strobe} would run at {}, which is too fast to be true: the file's times are probably in another unit.", frequency(cycle)),
                "Give `--time-unit` with what one step of its times lasts, as in `--time-unit 250ns`. An FPGA's analyser counts the cycles of its clock.".into(),
            ),
            Cause::SpiMode(is_late) => say(
                match is_late {
                    true => "SDA changes after SCL rises, so the chip takes each bit before it is there",
                    false => "SDA changes as SCL rises, which is when the chip takes it, so a real chip may take either level",
                },
                "Use SPI mode 0 or 3, in which SDA changes as SCL falls.",
            ),
            Cause::OtherId => {
                let (own, other) = (u8::from(id), u8::from(!id));
                say(
                    format!("No transfer addresses the chip: its ID pin is {own}, and the start bytes carry the other ID, {other}"),
                    format!("If the ID pin is really {other}, state that (`--id {other}`). If not, change bit 2 of the start byte."),
                )
            }
            Cause::LsbFirst => say(
                "The start bytes come LSB first, with their bits in reverse order, so the chip ignores the transfers",
                "Send the most significant bit first.",
            ),
            Cause::CsPerByte => say(
                "CS* rises after every byte of most transfers, so the chip takes each byte for a start byte",
                "Keep CS* low from the start byte to the transfer's last byte. If the SPI peripheral pulses its own select, drive CS* from a GPIO.",
            ),
            Cause::CsWithin => say(
                "CS* rises between the bytes of a transfer, so the chip takes the next byte for a start byte",
                "Keep CS* low from the start byte to the transfer's last byte, or begin each part with a start byte. A driver may raise it after each call, or when its buffer runs empty.",
            ),
            Cause::CsEarly => say(
                "CS* rises while SCL still runs, so the chip loses the last byte of the transfer",
                "Raise CS* only once the SPI peripheral is idle. An empty transmit register means that the last byte is still going out.",
            ),
            Cause::CsLeftLow => say(
                "CS* stays low between transfers, so the chip takes the later start bytes for instructions or data",
                "Raise CS* after each transfer. The chip looks for a start byte only after CS* falls.",
            ),
            Cause::NineBitWords => say(
                "The words have nine bits, as for a controller that takes RS as the first bit of each",
                format!("Send words of eight bits. After CS* falls, send {start_bytes}."),
            ),
            Cause::NoStartByte => say(
                "The transfers have no start byte, as for a controller with a D/C pin",
                format!("After CS* falls, send {start_bytes}."),
            ),
            Cause::SerialTraffic => say(
                format!("{strobe} and {second} carry serial transfers, but this is the {bus} bus"),
                "Strap IM2 and IM1 low for the serial bus, or send the bytes on the data lines.",
            ),
            Cause::OtherStrobes if bus.is_i80() => say(
                "WR* rests low and pulses high, as E does on the 68 bus, but this is the 80 bus",
                "Strap IM2 low for the 68 bus, or have WR* and RD* rest high and pulse low. Check too that WR* is not inverted.",
            ),
            Cause::OtherStrobes => say(
                "E rests high and pulses low, as WR* does on the 80 bus, but this is the 68 bus",
                match chip.spec().buses.iter().any(|bus| bus.is_i80()) {
                    true => "Strap IM2 high for the 80 bus, or have E rest low and pulse high, with R/W low for a write. Check too that E is not inverted.".into(),
                    false => format!("Have E rest low and pulse high: the {chip} has no 80 bus."),
                },
            ),
            Cause::WritesAsReads if bus.is_i80() => say(
                "RD* pulses while the host drives the data lines, so the chip takes writes for reads",
                "Pulse WR* for a write, and check that WR* and RD* are not swapped.",
            ),
            Cause::WritesAsReads => say(
                "R/W is left high while the host drives the data lines, so the chip takes writes for reads",
                "Set R/W low before each write, and again after each read. Check too that RS and R/W are not swapped.",
            ),
            Cause::ReversedData => say("The data lines seem to be in reverse order", CHECK_WIRES),
            Cause::Glitch(pin, width) => say(
                format!("{pin} has a pulse of only {}, far shorter than the bus's others", duration(width)),
                "Find what makes that pulse. If the wire rings, try a series resistor.",
            ),
            Cause::Undersampled(period, [part, whole]) => {
                // Four samples in the shortest cycle, and one in the shortest pulse.
                let timing = chip.spec().timing(bus).write;
                let enough = Time::from((timing.cycle / 4).min(timing.active).min(50)) * 1000;
                (
                    format!("The capture is sampled at {}, too slowly for this bus: {part} of {whole} pulses of {strobe} last one sample, and others are missing.", frequency(period)),
                    format!("The capture is at fault, and perhaps not the host. Sample at {} or more, or slow the bus down for the capture.", frequency(enough.min(period / 4))),
                )
            }
            Cause::OnlyDummyReads([part, whole]) => (
                format!("{part} of {whole} reads stop at the dummy, so the host never gets what RAM holds."),
                match bus {
                    Bus::Serial => "Read on: the first two bytes after the start byte are dummies.".into(),
                    _ => "Read once more: the first read after an address set or a write is a dummy.".into(),
                },
            ),
        }
    }
}
