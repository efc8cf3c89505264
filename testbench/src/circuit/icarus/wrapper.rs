//! Writes the module that puts a top under the commands of `harness/icarus.vh`.

use super::program::Program;
use crate::circuit::shape::{Bounds, Shape};
use crate::circuit::verilog::Sources;
use crate::circuit::verilog::declared::Listing;
use crate::circuit::verilog::wrapper::{
    IS_DISTURBED, STARTED, WRAPPER, driver, drivers, element_copy, wired,
};
use crate::circuit::{Role, Signal};

/// A signal's history follows it by this many femtoseconds. Time moves by whole picoseconds, and
/// settling takes one or two femtoseconds, so that is its value just before the present time.
pub const HISTORY_DELAY: u64 = 480;

/// The most values that come with every answer.
pub const LOOKS: usize = 32;

/// A task that runs one of these statements, by its signal's number.
fn task(head: &str, statements: Vec<(usize, String)>) -> String {
    let mut text = format!("  task {head};\n    case (signal >> 5)\n");
    // Icarus tries the arms one by one, so there are two levels of them.
    for group in statements.chunk_by(|a, b| a.0 >> 5 == b.0 >> 5) {
        let arms =
            group.iter().map(|(signal, statement)| format!("        {signal}: {statement}\n"));
        text += &format!(
            "      {}: case (signal)\n{}      endcase\n",
            group[0].0 >> 5,
            String::from_iter(arms)
        );
    }
    text + "      default: ;\n    endcase\n  endtask\n"
}

/// The indices of the element whose number is in `element`.
fn indices(shape: &Shape) -> String {
    let mut stride = shape.elements();
    let index = |bounds: &Bounds| {
        stride /= bounds.count();
        format!("[element / {stride} % {} + {}]", bounds.count(), bounds.low())
    };
    shape.unpacked.iter().map(index).collect()
}

/// The wrapper, which obeys the commands on its standard input. With `has_history`, a signal that
/// is shown with element 1, and is no memory, is shown as it was just before the present time.
pub fn wrapper(
    sources: &Sources,
    program: &Program,
    listing: &Listing,
    has_history: bool,
) -> String {
    let signals = &listing.signals;
    let (mut text, mut watchers) = (String::new(), String::new());
    let (mut writes, mut watches, mut shows) = (Vec::new(), Vec::new(), Vec::new());
    for (number, declaration) in drivers(signals) {
        let is_clock = signals.clock == Some(number);
        // The other inputs go from X to 0, since an `always @*` runs only once something has changed.
        text += &match is_clock {
            true => format!("  reg {declaration} = 0;\n"),
            false => format!("  reg {declaration};\n  initial {} <= 0;\n", driver(number)),
        };
    }
    text += &wired(sources, &program.declared, listing);

    // Icarus pays for each change of a signal that an event names, and a core has a thousand.
    let has_idle = |core: &&str| signals.position(&format!("{core}idle")).is_some();
    let cores = Vec::from_iter(signals.core_prefixes().filter(has_idle));
    for (number, (signal, origin)) in signals.all.iter().zip(&listing.origins).enumerate() {
        let (Signal { info, role, shape, is_ours }, access) =
            (signal, &program.accesses[origin.declared]);
        let name = origin
            .element
            .map_or(access.reference.clone() + &indices(shape), |_| element_copy(number));
        let arm = |statement: String| match is_ours {
            true => (number, format!("begin {IS_DISTURBED} = 1; {statement} end")),
            false => (number, statement),
        };
        let written = match role {
            Role::Input | Role::Hidden => Some(driver(number)),
            _ => (access.is_writable && origin.element.is_none()).then(|| name.clone()),
        };
        // Beside another register, an enum needs no cast.
        writes.extend(
            written.map(|name| arm(format!("{{spare, {name}}} = {{{name}}} & others | bits;"))),
        );
        if *role == Role::Hidden {
            continue;
        }
        let mut shown = format!("$display(\"=hd667xx= show %b\", {name});");
        if signal.is_plain() {
            let inside = |core: &&str| info.path.strip_prefix(core).map(|rest| rest.contains('.'));
            let is_in = |depth| cores.iter().any(|core| inside(core) == Some(depth));
            let is_polled = *is_ours || is_in(true) && !is_in(false);
            text += &format!("  reg watched_{number} = 0;\n");
            watches.push(arm(format!("watched_{number} = is_watched;")));
            let way = if is_polled && !signals.is_timed { "POLL" } else { "WATCH" };
            watchers += &format!("  `HD667XX_{way}({number}, ({name}))\n");
        }
        if has_history && signal.is_plain() && !is_ours {
            text += &format!(
                "  wire [{}:0] before_{number};\n  assign #{HISTORY_DELAY} before_{number} = {name};\n",
                info.width - 1
            );
            shown = format!(
                "if (element == 0) {shown} else $display(\"=hd667xx= show %b\", before_{number});"
            );
        }
        shows.push(arm(shown));
    }
    let widest = signals.all.iter().map(Signal::words).max().unwrap_or(1) * 64;
    String::from_iter([
        format!("`timescale 1fs / 1fs\nmodule {WRAPPER};\n"),
        format!(
            "  localparam WIDEST = {widest}, LOOKS = {LOOKS}, IS_TIMED = {};\n  reg no_clock = 0, {STARTED} = 0, {IS_DISTURBED} = 0, spare;\n",
            u8::from(signals.is_timed)
        ),
        text,
        task("write(input integer signal, element, input [WIDEST-1:0] others, bits)", writes),
        task("watch(input integer signal, input is_watched)", watches),
        task("show(input integer signal, element)", shows),
        format!("`define HD667XX_CLOCK {}\n", signals.clock.map_or("no_clock".into(), driver)),
        include_str!("../../../harness/icarus.vh").into(),
        watchers,
        "endmodule\n".into(),
    ])
}
