//! A clock with gray icons, on the HD66725: `cargo run --example clock [-- clock.png]`.

mod support;

use embedded_hal::delay::DelayNs;
use hd667xx_driver::bus::{Interface, M68, Tied};
use hd667xx_driver::{Board, Driver, Error, Icon, IconRow, chip::Hd66725};

const BOARD: Board = Board::new().vcc_mv(3000);

/// The firmware, which knows only embedded-hal. `time` is in seconds since midnight.
fn draw_clock(
    lcd: &mut Driver<Hd66725, impl Interface<Hd66725>, impl DelayNs>,
    time: u32,
) -> Result<(), Error> {
    let (hours, minutes, seconds) = (time / 3600 % 24, time / 60 % 60, time % 60);
    lcd.move_to(0, 0)?;
    lcd.print("🔔 06:45   21°C 🔋\n")?;
    write!(lcd, "    {hours:02}:{minutes:02}:{seconds:02}")?;

    // Every third icon can be gray. They sweep across once a minute, with a tail that fades.
    let head = seconds * 32 / 60;
    let mut icons = [Icon::Off; 96];
    for (step, icon) in (0..=head).zip(icons.iter_mut().step_by(3)) {
        *icon = match (head - step) as u8 {
            0 => Icon::On,
            age => Icon::Gray(23 - (age / 2).min(12)),
        };
    }
    lcd.set_icons(IconRow::Top, 0, &icons)?;
    lcd.set_icons(IconRow::Bottom, 0, &icons)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    use hd667xx_chips::{Bus, Chip};
    use hd667xx_testbench::hal::Wire;

    // The 4-bit bus, write only: R/W is tied low.
    let board = support::lcd(Chip::Hd66725, Bus::M68x4)?;
    let [mut reset, cs, rs, e] =
        [Wire::Reset, Wire::Cs, Wire::Rs, Wire::EWrScl].map(|wire| board.pin(wire));
    let bus = M68 { cs, rs, e, rw: Tied, db: [4, 5, 6, 7].map(|bit| board.pin(Wire::Db(bit))) };

    let mut lcd = Driver::start_on(Hd66725, bus, &mut reset, board.delay(), BOARD)?;
    lcd.set_boost(2)?;
    lcd.set_contrast(24)?;
    lcd.set_double_height(1, true)?;
    draw_clock(&mut lcd, (10 * 60 + 8) * 60 + 56)?;
    lcd.turn_on()?;
    // Gray takes a whole cycle of frames to show.
    support::show(&board, 64)
}
