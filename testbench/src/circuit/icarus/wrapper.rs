//! Writes the module that puts a top under the commands of `harness/icarus.vh`.

use crate::circuit::verilog::{Sources, WRAPPER, driver, drivers};
use crate::circuit::{Signal, Signals};
use std::collections::BTreeMap;

/// A task that gives `value` to one of these registers, by its signal's number.
fn task(name: &str, registers: impl Iterator<Item = (usize, String)>) -> String {
    let mut text = format!(
        "  task {name}(input integer signal, input [WIDEST-1:0] value);\n    case (signal >> 5)\n"
    );
    // Icarus tries the arms one by one, so there are two levels of them.
    for group in Vec::from_iter(registers).chunk_by(|a, b| a.0 >> 5 == b.0 >> 5) {
        let arms = group
            .iter()
            .map(|(signal, register)| format!("        {signal}: {register} = value;\n"));
        text += &format!(
            "      {}: case (signal)\n{}      endcase\n",
            group[0].0 >> 5,
            String::from_iter(arms)
        );
    }
    text + "      default: ;\n    endcase\n  endtask\n"
}

/// The wrapper, which obeys the commands on its standard input. `references` name the signals.
pub fn wrapper(
    sources: &Sources,
    signals: &Signals,
    references: &BTreeMap<usize, String>,
) -> String {
    let widest = signals.all.iter().map(Signal::words).max().unwrap_or(1) * 64;
    // The inputs go from X to 0, since an `always @*` runs only once something has changed.
    let registers =
        drivers(signals).map(|(number, declaration)| match signals.clock == Some(number) {
            true => format!("  reg {declaration} = 0;\n"),
            false => format!("  reg {declaration};\n  initial #1 {} = 0;\n", driver(number)),
        });
    let flags = references.keys().map(|number| format!("  reg watched_{number} = 0;\n"));
    // Icarus pays for each change of a signal that an event names, and a core has a thousand.
    let has_idle = |core: &&str| signals.position(&format!("{core}idle")).is_some();
    let cores = Vec::from_iter(signals.core_prefixes().filter(has_idle));
    let watchers = references.iter().map(|(number, name)| {
        let path = &signals.all[*number].info.path;
        let is_in = |core: &&str| path.strip_prefix(core).is_some_and(|rest| rest.contains('.'));
        let is_port = |core: &&str| path.strip_prefix(core).is_some_and(|rest| !rest.contains('.'));
        let is_polled = cores.iter().any(is_in) && !cores.iter().any(is_port);
        format!("  `HD667XX_{}({number}, (dut.{name}))\n", if is_polled { "POLL" } else { "WATCH" })
    });
    String::from_iter([
        format!(
            "`timescale 1ns / 1ps\nmodule {WRAPPER};\n  localparam WIDEST = {widest};\n  reg no_clock = 0;\n"
        ),
        registers.chain(flags).collect(),
        sources.instance(signals),
        task("write", drivers(signals).map(|(number, _)| (number, driver(number)))),
        task("watch", references.keys().map(|&number| (number, format!("watched_{number}")))),
        format!("`define HD667XX_CLOCK {}\n", signals.clock.map_or("no_clock".into(), driver)),
        include_str!("../../../harness/icarus.vh").into(),
        watchers.collect(),
        "endmodule\n".into(),
    ])
}
