//! The module that both Verilog engines put around a top.

use super::declared::{Declared, Listing, Origin};
use super::sources::{Sources, USUAL_TIMESCALE, Value};
use crate::circuit::shape::declared;
use crate::circuit::{Role, Signal, Signals};

/// Its name. The top in it is `dut`.
pub const WRAPPER: &str = "hd667xx_wrapper";

/// Its flag that rises once the design has settled at time 0.
pub const STARTED: &str = "started";

/// Its flag that gives a resting core every clock. A test that reaches inside one may disturb it, or watch its clock.
pub const IS_DISTURBED: &str = "is_disturbed";

/// The register or the input of the wrapper that drives a signal.
pub fn driver(signal: usize) -> String {
    format!("drive_{signal}")
}

/// The wire of the wrapper that copies an element of an array port.
pub fn element_copy(signal: usize) -> String {
    format!("element_{signal}")
}

/// The signals that the wrapper drives, each with its declaration.
pub fn drivers(signals: &Signals) -> impl Iterator<Item = (usize, String)> {
    let driven = signals.all.iter().enumerate();
    let driven = driven.filter(|(_, signal)| matches!(signal.role, Role::Input | Role::Hidden));
    driven.map(|(number, signal)| {
        (number, format!("[{}:0] {}", signal.info.width - 1, driver(number)))
    })
}

fn instance(sources: &Sources, connections: &[String]) -> String {
    let values = sources.parameters.iter().map(|(name, value)| match value {
        Value::Number(number) if i32::try_from(*number).is_ok() => format!(".{name}({number})"),
        Value::Number(number) => format!(".{name}(128'sh{number:x})"),
        Value::Text(text) => {
            let escaped = text.bytes().map(|byte| format!("\\{byte:03o}"));
            format!(".{name}(\"{}\")", String::from_iter(escaped))
        }
    });
    let values = Vec::from_iter(values).join(", ");
    let values = if values.is_empty() { values } else { format!("#({values}) ") };
    format!("  {} {values}dut ({});\n", sources.top, connections.join(", "))
}

/// A wrapper with nothing wired to the top, for asking what that declares.
pub fn unwired(sources: &Sources, body: &str) -> String {
    format!(
        "{USUAL_TIMESCALE}module {WRAPPER};\n  reg {STARTED} = 0, {IS_DISTURBED} = 0;\n{}{body}endmodule\n",
        instance(sources, &[])
    )
}

/// The top inside the wrapper, with a pull-up and a driver on each port that goes both ways.
pub fn wired(sources: &Sources, declarations: &[Declared], listing: &Listing) -> String {
    let (mut text, mut connections) = (String::new(), Vec::new());
    for (number, (Signal { info, role, .. }, origin)) in
        listing.signals.all.iter().zip(&listing.origins).enumerate()
    {
        let (Origin { declared: index, element }, top) = (*origin, info.width - 1);
        let Declared { name, shape, .. } = &declarations[index];
        let wire = match (*role, element) {
            (_, Some(element)) => {
                let own = format!("array_{index}{}", shape.indices(element));
                if element == 0 {
                    text += &format!(
                        "  wire {} array_{index} {};\n",
                        declared(&shape.packed),
                        declared(&shape.unpacked)
                    );
                }
                if *role == Role::Input {
                    text += &format!("  assign {own} = {};\n", driver(number));
                }
                text += &format!("  wire [{top}:0] {} = {own};\n", element_copy(number));
                format!("array_{index}")
            }
            (Role::Input, _) => driver(number),
            (Role::InOut { value, enable }, _) => {
                let (value, enable) = (driver(value), driver(enable));
                text += &format!("  tri1 [{top}:0] pad_{number};\n");
                text.extend((0..info.width).map(|bit| {
                    format!(
                        "  assign pad_{number}[{bit}] = {enable}[{bit}] ? {value}[{bit}] : 1'bz;\n"
                    )
                }));
                format!("pad_{number}")
            }
            (Role::Output, _) => String::new(),
            _ => continue,
        };
        if element.unwrap_or(0) == 0 {
            connections.push(format!(".\\{name} ({wire})"));
        }
    }
    text + &instance(sources, &connections)
}
