use embedded_graphics_core::{pixelcolor::Rgb565, prelude::*};
use embedded_hal::{delay::DelayNs, digital, spi};
use hd667xx_synth::TftController::{self, Ili9341, St7789};
use hd667xx_testbench::displays::{TftModule, TftWires};
use mipidsi::interface::SpiInterface;
use mipidsi::models::{ILI9341Rgb565, Model, ST7789};
use mipidsi::options::{ColorInversion, ColorOrder, Orientation, Rotation};
use mipidsi::{Builder, Display};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{cell::RefCell, convert::Infallible};

const MS: u64 = 1_000_000;

/// A module and the wires to it. Times are in nanoseconds.
struct Bench {
    module: TftModule,
    wires: TftWires,
    now: u64,
    half_cycle: u64,
    mode_3: bool,
}

impl Bench {
    fn new(controller: TftController, mode_3: bool) -> Self {
        let wires = TftWires { sck: mode_3, mosi: false, cs_n: true, dc: false, reset_n: true };
        let mut module = TftModule::new(controller);
        module.feed(0, wires).unwrap();
        let half_cycle = if controller == St7789 { 33 } else { 50 };
        Self { module, wires, now: 0, half_cycle, mode_3 }
    }

    fn after(&mut self, wait: u64, change: impl FnOnce(&mut TftWires)) -> &mut Self {
        self.now += wait;
        change(&mut self.wires);
        self.module.feed(self.now * 1000, self.wires).unwrap();
        self
    }

    fn wait(&mut self, wait: u64) -> &mut Self {
        self.after(wait, |_| {})
    }

    fn reset(&mut self, pulse: u64) -> &mut Self {
        self.after(50, |w| w.reset_n = false).after(pulse, |w| w.reset_n = true)
    }

    fn select(&mut self) -> &mut Self {
        self.after(50, |w| w.cs_n = false)
    }

    fn bit(&mut self, bit: bool) -> &mut Self {
        let half = self.half_cycle;
        self.after(half, |w| (w.sck, w.mosi) = (false, bit)).after(half, |w| w.sck = true)
    }

    fn write(&mut self, bytes: &[u8]) -> &mut Self {
        self.select();
        for byte in bytes {
            for place in (0..8).rev() {
                self.bit(byte >> place & 1 == 1);
            }
        }
        let idle = self.mode_3;
        self.after(50, |w| w.sck = idle).after(50, |w| w.cs_n = true)
    }

    fn send(&mut self, command: u8, parameters: &[u8]) -> &mut Self {
        self.after(50, |w| w.dc = false).write(&[command]);
        self.after(50, |w| w.dc = true).write(parameters)
    }
}

/// mipidsi's SPI device and its delay.
struct Port<'a>(&'a RefCell<Bench>);

impl spi::ErrorType for Port<'_> {
    type Error = Infallible;
}

impl spi::SpiDevice for Port<'_> {
    fn transaction(&mut self, operations: &mut [spi::Operation<u8>]) -> Result<(), Infallible> {
        let [spi::Operation::Write(bytes)] = operations else { panic!("not a single write") };
        self.0.borrow_mut().write(bytes);
        Ok(())
    }
}

impl DelayNs for Port<'_> {
    fn delay_ns(&mut self, ns: u32) {
        self.0.borrow_mut().wait(ns.into());
    }
}

struct Pin<'a>(&'a RefCell<Bench>, fn(&mut TftWires) -> &mut bool);

impl digital::ErrorType for Pin<'_> {
    type Error = Infallible;
}

impl digital::OutputPin for Pin<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.borrow_mut().after(50, |w| *self.1(w) = false);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.borrow_mut().after(50, |w| *self.1(w) = true);
        Ok(())
    }
}

type Driver<'a, M> = Display<SpiInterface<'a, Port<'a>, Pin<'a>>, M, Pin<'a>>;
type Colours = (ColorOrder, ColorInversion);

/// What each common module needs for true colours.
const ST7789_COLOURS: Colours = (ColorOrder::Rgb, ColorInversion::Inverted);
const ILI9341_COLOURS: Colours = (ColorOrder::Bgr, ColorInversion::Normal);

fn start<'a, M: Model<ColorFormat = Rgb565>>(
    bench: &'a RefCell<Bench>,
    buffer: &'a mut [u8],
    model: M,
    (order, inversion): Colours,
    orientation: Orientation,
) -> Driver<'a, M> {
    Builder::new(model, SpiInterface::new(Port(bench), Pin(bench, |w| &mut w.dc), buffer))
        .reset_pin(Pin(bench, |w| &mut w.reset_n))
        .color_order(order)
        .invert_colors(inversion)
        .orientation(orientation)
        .init(&mut Port(bench))
        .unwrap()
}

/// Draws a patch of 5 x 3 colours each way up, and looks for it on the glass.
fn draw_patches<M: Model<ColorFormat = Rgb565>>(
    controller: TftController,
    model: fn() -> M,
    colours: Colours,
    mirrored: bool,
) {
    type Place = fn(usize, usize) -> (usize, usize);
    let turns: [(Rotation, Place); 4] = [
        (Rotation::Deg0, |x, y| (y, 239 - x)),
        (Rotation::Deg90, |x, y| (x, y)),
        (Rotation::Deg180, |x, y| (319 - y, x)),
        (Rotation::Deg270, |x, y| (319 - x, 239 - y)),
    ];
    for (rotation, place) in turns {
        for mode_3 in [false, true] {
            let (bench, mut buffer) = (RefCell::new(Bench::new(controller, mode_3)), [0; 8]);
            let upright = Orientation::new().rotate(rotation);
            // The ILI9341's glass is mirrored along its short side, whichever way up it is held.
            let orientation = Orientation { mirrored, ..upright };
            let mut driver = start(&bench, &mut buffer, model(), colours, orientation);
            let colour = |i: usize| [31 - i as u8, 4 * i as u8, i as u8];
            let patch = (0..15).map(colour).map(|[r, g, b]| Rgb565::new(r, g, b));
            driver.set_pixels(10, 20, 14, 22, patch).unwrap();

            let module = &bench.borrow().module;
            for i in 0..15 {
                let (x, y) = place(10 + i % 5, 20 + i / 5);
                assert_eq!(module.seen(x, y), Some(colour(i)), "{rotation:?}, pixel {i}");
            }
            assert_eq!(module.seen(160, 120), None);
            assert_eq!(module.pictures.len(), 1);
            // mipidsi turns the display on before it draws.
            assert!(module.is_on() && module.showed_noise);
        }
    }
}

#[test]
fn st7789_shows_what_mipidsi_draws() {
    draw_patches(St7789, || ST7789, ST7789_COLOURS, false);
}

#[test]
fn ili9341_shows_what_mipidsi_draws() {
    draw_patches(Ili9341, || ILI9341Rgb565, ILI9341_COLOURS, true);
}

#[test]
fn the_other_modules_colours_turn_red_to_yellow() {
    for (controller, colours) in [(St7789, ILI9341_COLOURS), (Ili9341, ST7789_COLOURS)] {
        let (bench, mut buffer) = (RefCell::new(Bench::new(controller, false)), [0; 8]);
        let landscape = Orientation { rotation: Rotation::Deg90, mirrored: controller == Ili9341 };
        let mut driver = start(&bench, &mut buffer, ST7789, colours, landscape);
        driver.set_pixel(319, 239, Rgb565::RED).unwrap();
        assert_eq!(bench.borrow().module.seen(319, 239), Some([31, 63, 0]));
        driver.sleep(&mut Port(&bench)).unwrap();
        assert!(!bench.borrow().module.is_on());
        driver.wake(&mut Port(&bench)).unwrap();
        assert!(bench.borrow().module.is_on());
    }
}

#[test]
fn filling_the_ram_first_shows_no_noise() {
    let mut bench = Bench::new(Ili9341, false);
    (bench.module.shortest_cycle, bench.half_cycle) = (40_000, 20);
    bench.reset(10_000).wait(120 * MS).send(0x11, &[]).wait(5 * MS).send(0x3a, &[0x55]);
    bench.send(0x2c, &vec![0xff; 2 * 240 * 320 - 2]);
    assert!(bench.module.pictures.is_empty());
    bench.send(0x3c, &[0x07, 0xe0]);
    assert!(bench.module.pictures.len() == 1 && !bench.module.is_on());
    bench.send(0x29, &[]);
    assert!(bench.module.is_on() && !bench.module.showed_noise);
    assert_eq!(bench.module.seen(319, 239), Some([0, 63, 0]));
}

#[test]
fn violations_are_errors() {
    fn ready(bench: &mut Bench) -> &mut Bench {
        bench.reset(10_000).wait(120 * MS)
    }
    fn bits(bench: &mut Bench, count: usize) -> &mut Bench {
        (0..count).fold(ready(bench).select(), |bench, _| bench.bit(false))
    }
    fn sck(bench: &mut Bench, high: u64, low: u64) -> &mut Bench {
        bench.after(high, |w| w.sck = false).after(low, |w| w.sck = true)
    }
    type Violation = fn(&mut Bench) -> &mut Bench;
    let cases: &[(&str, Violation)] = &[
        ("SCK cycle", |b| sck(bits(b, 1), 50, 49)),
        ("SCK high", |b| sck(bits(b, 1), 39, 61)),
        ("SCK low", |b| sck(bits(b, 1), 61, 39)),
        ("MOSI set-up", |b| bits(b, 0).after(50, |w| (w.sck, w.mosi) = (true, true))),
        ("MOSI hold", |b| bits(b, 1).after(29, |w| w.mosi = true)),
        ("DC set-up", |b| {
            bits(b, 7).after(50, |w| w.sck = false).after(50, |w| (w.sck, w.dc) = (true, true))
        }),
        ("DC hold", |b| bits(b, 8).after(9, |w| w.dc = true)),
        ("CS* set-up", |b| bits(b, 0).after(39, |w| w.sck = true)),
        ("CS* hold", |b| bits(b, 8).after(39, |w| w.cs_n = true)),
        ("CS* high", |b| ready(b).write(&[0]).after(39, |w| w.cs_n = false)),
        ("mid-byte", |b| bits(b, 7).after(50, |w| w.cs_n = true)),
        ("reset pulse is too short", |b| b.reset(9_999)),
        ("no reset", |b| b.wait(200 * MS).send(0x01, &[])),
        ("from reset to command 0x29", |b| b.reset(10_000).wait(4 * MS).send(0x29, &[])),
        ("from reset to command 0x11", |b| b.reset(10_000).wait(119 * MS).send(0x11, &[])),
        ("from sleep out", |b| ready(b).send(0x11, &[]).wait(4 * MS).send(0x29, &[])),
        ("unknown command", |b| ready(b).send(0xb2, &[])),
        ("too few", |b| ready(b).send(0x2a, &[0; 3]).send(0x00, &[])),
        ("too many", |b| ready(b).send(0x36, &[0; 2])),
        ("isn't 16 bits", |b| ready(b).send(0x3a, &[0x66])),
        ("isn't 16 bits", |b| ready(b).send(0x2c, &[])),
        ("outside", |b| ready(b).send(0x3a, &[0x55]).send(0x2a, &[0, 0, 0, 240]).send(0x2c, &[])),
    ];
    for (expected, violate) in cases {
        let mut bench = Bench::new(Ili9341, false);
        let panic = catch_unwind(AssertUnwindSafe(|| _ = violate(&mut bench))).expect_err(expected);
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let message = text.or(panic.downcast_ref::<&str>().copied()).unwrap();
        assert!(message.contains(expected), "expected {expected:?}, got {message:?}");
    }
}
