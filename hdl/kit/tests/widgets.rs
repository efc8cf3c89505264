//! rust-hdl's own widgets can be simulated and exported.

use hd667xx_kit::{Simulator, export, export_modules};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rust_hdl::prelude::*;

mod designs;
use designs::widgets;

/// Holds a widget against rust-hdl's scheduler under random inputs, each with the most it may be.
macro_rules! agrees {
    ($widget:expr; $($input:ident <= $most:expr),*; $($output:ident $(. $inner:ident)?),*) => {
        let (mut theirs, mut random) = ($widget, StdRng::seed_from_u64(3));
        let mut ours = Simulator::new(&theirs).unwrap();
        assert!(export(&theirs, "top").is_ok() && export_modules(&theirs, "top").is_ok());
        let mut changes = 0;
        for clock in 0..2000 {
            $(
                let value = random.random_range(0..=$most as u64);
                theirs.$input.next = FromNumber::of(value);
                ours.set(ours.input(stringify!($input)).unwrap(), value);
            )*
            let before = [$(Bits::from(theirs.$output$(.$inner)?.val()).to_u128()),*];
            for level in [false, true] {
                theirs.clock.next = level.into();
                assert!(simulate(&mut theirs, 100));
            }
            ours.run(1);
            let expected = [$(Bits::from(theirs.$output$(.$inner)?.val()).to_u128()),*];
            let names = [$(concat!(stringify!($output) $(, "_", stringify!($inner))?)),*];
            assert_eq!(names.map(|name| ours.get(ours.signal(name).unwrap())), expected, "{names:?} at {clock}");
            changes += usize::from(before != expected);
        }
        assert!(changes > 100, "{changes}");
    };
}

trait FromNumber {
    fn of(value: u64) -> Self;
}

impl FromNumber for bool {
    fn of(value: u64) -> Self {
        value != 0
    }
}

impl<const N: usize> FromNumber for Bits<N> {
    fn of(value: u64) -> Self {
        value.into()
    }
}

#[test]
fn the_fifo_whose_sums_are_cut() {
    agrees!(widgets().0; read <= 1, write <= 1, data_in <= 255; data_out, empty, full, almost_full, overflow);
}

#[test]
fn the_delay_line_whose_loop_indexes_its_neighbour() {
    agrees!(widgets().1; data_in <= 255, delay <= 7; data_out);
}

#[test]
fn the_spi_master_that_replaces_a_moving_bit() {
    agrees!(widgets().2; start_send <= 1, bits_outbound <= 15, data_outbound <= 0xFFFF; busy, wires.mosi, wires.mclk);
}
