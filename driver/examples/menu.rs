//! A menu with keys, on the HD66726: `cargo run --example menu [-- menu.png]`.

mod support;

use embedded_hal::{delay::DelayNs, digital::OutputPin, spi::SpiDevice};
use hd667xx_driver::{Board, Cursor, Driver, Error, PressedKeys, bus::Serial, chip::Hd66726};

const BOARD: Board = Board::new().vcc_mv(3000);

const ENTRIES: [&str; 4] = ["🔔 Alarm", "♪ Sounds", "📶 Radio", "🔒 Auto-lock"];
/// The KIN pins of the keys, all on KST0.
const UP: u8 = 0;
const DOWN: u8 = 1;
const SELECT: u8 = 2;

/// The firmware, which knows only embedded-hal.
struct Menu<S, D> {
    lcd: Driver<Hd66726, Serial<S>, D>,
    selected: usize,
    enabled: [bool; ENTRIES.len()],
    keys: PressedKeys,
}

impl<S: SpiDevice, D: DelayNs> Menu<S, D> {
    fn start(spi: S, reset: &mut impl OutputPin, delay: D) -> Result<Self, Error> {
        let mut lcd = Driver::start_on(Hd66726, Serial { spi, id: false }, reset, delay, BOARD)?;
        lcd.set_boost(3)?;
        lcd.set_contrast(20)?;
        lcd.set_cursor(Cursor { reverse: true, whole_line: true, ..Cursor::default() })?;
        write!(lcd, "{:─^16}", " Settings ")?;
        let enabled = [true, false, false, false];
        let mut menu = Menu { lcd, selected: 0, enabled, keys: PressedKeys::default() };
        menu.draw()?;
        menu.lcd.turn_on()?;
        Ok(menu)
    }

    /// Call this every 20 ms or so, which is slower than keys bounce.
    fn poll(&mut self) -> Result<(), Error> {
        let keys = self.lcd.read_keys()?;
        let before = core::mem::replace(&mut self.keys, keys);
        match [UP, DOWN, SELECT]
            .into_iter()
            .find(|&key| keys.contains(0, key) && !before.contains(0, key))
        {
            Some(UP) => self.selected = self.selected.saturating_sub(1),
            Some(DOWN) => self.selected = (self.selected + 1).min(ENTRIES.len() - 1),
            Some(_) => self.enabled[self.selected] ^= true,
            None => return Ok(()),
        }
        self.draw()
    }

    fn draw(&mut self) -> Result<(), Error> {
        self.lcd.move_to(0, 1)?;
        for (entry, enabled) in ENTRIES.iter().zip(self.enabled) {
            writeln!(self.lcd, "{entry:13}{:>3}", if enabled { "on" } else { "off" })?;
        }
        self.lcd.move_to(0, 1 + self.selected as u8)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    use hd667xx_chips::{Bus, Chip};
    use hd667xx_testbench::hal::Wire;

    let board = support::lcd(Chip::Hd66726, Bus::Serial)?;
    let mut reset = board.pin(Wire::Reset);
    let mut menu = Menu::start(board.spi(), &mut reset, board.delay())?;
    for key in [DOWN, DOWN, SELECT, UP] {
        for keys in [1 << key, 0] {
            board.sim().press([keys, 0, 0, 0]);
            board.delay().delay_ms(20);
            menu.poll()?;
        }
    }
    support::show(&board, 2)
}
