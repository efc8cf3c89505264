//! Simulates a rust-hdl design of your own: writes a letter to its core, and prints the rows.
//!
//! ```sh
//! cargo run -p hd667xx-hdl --example in_the_simulator
//! ```

mod pager;

use hd667xx_hdl::{ExportError, Simulator};

/// Sets an input, and lets `clocks` pass.
fn hold(pager: &mut Simulator, pin: &str, level: bool, mut clocks: u64) -> Result<(), ExportError> {
    pager.set(pager.input(pin)?, level);
    while clocks > 0 {
        clocks -= pager.run(clocks);
    }
    Ok(())
}

/// One serial transfer.
fn send(pager: &mut Simulator, bytes: [u8; 2]) -> Result<(), ExportError> {
    hold(pager, "cs_n", false, 8)?;
    for bit in (0..16).rev() {
        hold(pager, "scl", false, 0)?;
        hold(pager, "sda", u16::from_be_bytes(bytes) >> bit & 1 != 0, 8)?;
        hold(pager, "scl", true, 8)?;
    }
    hold(pager, "cs_n", true, 30)
}

fn main() -> Result<(), ExportError> {
    let mut pager = Simulator::new(&pager::Pager::default())?;
    hold(&mut pager, "scl", true, 0)?;
    hold(&mut pager, "cs_n", true, 100)?;
    hold(&mut pager, "reset_n", true, 100_000)?;
    // SB=1, for whole bytes.
    send(&mut pager, [0x70, 0x23])?;
    send(&mut pager, [0x72, b'H'])?;
    println!("address {}", pager.get(pager.signal("lcd.address.counter")?));
    // Display on. Each row then changes the outputs, and so ends a run.
    send(&mut pager, [0x70, 0x34])?;
    let seg = pager.signal("seg")?;
    for _ in 0..7 {
        pager.run(100_000);
        let dots = pager.get(seg);
        println!("{}", String::from_iter((0..5).map(|dot| ['.', '#'][(dots >> dot & 1) as usize])));
    }
    Ok(())
}
