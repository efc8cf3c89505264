//! The directed tests. Each drives the pins, and expects what a datasheet's table says. The
//! reference model watches all of them as well.

mod buses;
mod contents;
mod control;
mod cursors;
mod keys;
mod marks;
mod memory;
mod pictures;
mod scan;
mod scroll;
mod traffic;

use super::Test;
use super::bench::Oscillator;
use crate::Design;
use hd667xx_chips::{Bus, Field};

pub fn all(design: &Design) -> Vec<Test> {
    let (spec, mut tests) = (design.chip().spec(), Vec::new());
    let buses = |wanted: fn(Bus) -> bool| {
        spec.buses.iter().copied().filter(|&bus| wanted(bus)).map(Some).collect::<Vec<_>>()
    };
    let (every, serial, parallel) =
        (buses(|_| true), buses(|bus| bus == Bus::Serial), buses(|bus| bus != Bus::Serial));
    let (four_bit, any) = (buses(Bus::is_four_bit), vec![None]);
    let widest_68: Vec<_> = parallel.iter().copied().take(1).collect();
    macro_rules! tests {
        ($oscillator:expr; $($condition:expr, $buses:ident => $($module:ident::$test:ident),+;)*) => {$(
            for &bus in $buses.iter().filter(|_| $condition) {
                $(tests.push(Test::wired(stringify!($test), design, (bus, $oscillator), $module::$test));)+
            }
        )*};
    }
    tests! {
        Oscillator::Nominal;
        true, every => buses::fastest_timing, buses::recovery;
        true, serial => buses::start_byte, buses::serial_at_20_mhz;
        true, four_bit => buses::nibble_resynchronisation;
        true, widest_68 => buses::serial_port_is_off;
        spec.readable, parallel => buses::chip_select, memory::new_dummies;
        spec.readable, every => memory::dummy_reads, memory::refused_reads;
        spec.readable, any => memory::read_back, memory::no_ram;
        spec.has(Field::Rdm), every => memory::read_modify_write;
        true, any => memory::address_counter, memory::address_is_kept;
        true, any => control::reset_state, control::register_outputs,
            control::every_instruction, control::sleep, control::standby, control::idle;
        spec.has_text(), any => control::clear_display, pictures::font, cursors::cursors, cursors::cursor_position;
        true, any => scan::frame_frequency, scan::scan_start, scan::common_pins, scan::segment_pins, scan::dot_voltages, scroll::double_height;
        spec.graphics_lines > 0, any => pictures::graphics, scroll::start_line, scroll::smooth_scroll;
        spec.has(Field::Ps), any => scroll::partial_scroll, scan::n_line_rows, scan::n_line_dc;
        spec.has(Field::Sq), any => scroll::horizontal_scroll;
        spec.has_icons(), any => marks::gray_and_blink;
        spec.has_segment_rows, any => marks::segment_rows, marks::segment_blink;
        spec.mirroring_nl.is_some(), any => pictures::mirrored_line;
        spec.has(Field::Sb), every => marks::single_nibbles;
        spec.has_keys(), serial => keys::key_strobes, keys::key_registers, keys::key_wake_up, keys::keys_in_reset;
    }
    tests! {
        Oscillator::Fast;
        true, every => traffic::writes_during_the_scan, traffic::instructions_during_the_scan;
        spec.readable, every => traffic::reads_during_the_scan;
        spec.has_keys(), serial => traffic::moving_keys;
    }
    tests
}
