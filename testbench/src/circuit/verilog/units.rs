//! Gives every module the same unit of time, and converts its delays and times in the text.
//!
//! Verilator's own conversions differ from IEEE 1364's. None rounds a delay to the module's precision, and
//! 5.006 cuts a delay to 32 bits and drops the fraction of `$realtime`.

use super::delays::{Delays, delayed_nets};
use super::edits::Edits;
use super::tokens::{Token, control_end, group_end, items, split, text_at};
use std::ops::Range;

const PICOSECOND: u64 = 1000;

/// In femtoseconds.
#[derive(Clone, Copy)]
struct Timescale {
    unit: u64,
    precision: u64,
}

/// That of a file which has none.
const USUAL: Timescale = Timescale { unit: 1000 * PICOSECOND, precision: PICOSECOND };

/// The femtoseconds of a time such as `2.5ns`.
fn femtoseconds(time: &str) -> Option<f64> {
    let mut units = ["fs", "ps", "ns", "us", "ms", "s"].into_iter().zip(0..);
    let (number, power) =
        units.find_map(|(unit, power)| Some((time.strip_suffix(unit)?, power)))?;
    let number = number.starts_with(|c: char| c.is_ascii_digit()).then(|| number.replace('_', ""));
    Some(number?.parse::<f64>().ok()? * 1000_f64.powi(power))
}

/// The times from `start` on, as in `1ns` or `1 ns / 1 ps`, each with its tokens.
fn stated(tokens: &[Token], mut start: usize) -> Vec<(u64, Range<usize>)> {
    let mut times = Vec::new();
    while let Some(time) = [start + 1, start + 2].into_iter().find_map(|end| {
        let text = String::from_iter((start..end).map(|at| text_at(tokens, at)));
        Some((femtoseconds(&text).filter(|&time| time >= 1.0)? as u64, start..end))
    }) {
        start = time.1.end + 1;
        times.push(time);
        if text_at(tokens, start - 1) != "/" {
            break;
        }
    }
    times
}

/// The timescale at each token, and the times that state those.
fn timescales(tokens: &[Token]) -> (Vec<Timescale>, Vec<(u64, Range<usize>)>) {
    let (mut of_file, mut own, mut is_inside) = (USUAL, USUAL, false);
    let (mut each, mut all) = (Vec::new(), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        match token.text {
            "`timescale" | "timeunit" | "timeprecision" => {
                let times = stated(tokens, at + 1);
                let is_local = is_inside && token.text != "`timescale";
                let scale = if is_local { &mut own } else { &mut of_file };
                let fields = [&mut scale.unit, &mut scale.precision];
                let fields = fields.into_iter().skip(usize::from(token.text == "timeprecision"));
                fields.zip(&times).for_each(|(field, time)| *field = time.0);
                all.extend(times);
            }
            "`resetall" => of_file = USUAL,
            "module" | "interface" | "package" | "program" => is_inside = true,
            "endmodule" | "endinterface" | "endpackage" | "endprogram" => is_inside = false,
            _ => {}
        }
        own = if is_inside { own } else { of_file };
        each.push(Timescale { precision: own.precision.min(own.unit), ..own });
    }
    (each, all)
}

/// The arguments that a call such as `$display("at %t", $time)` prints as times.
fn printed_as_times<'a>(arguments: &[&'a [Token<'a>]]) -> Vec<&'a [Token<'a>]> {
    let (mut rest, mut times) = (arguments.iter(), Vec::new());
    while let Some(argument) = rest.next() {
        let [Token { text, .. }] = argument else { continue };
        let format = text.strip_prefix('"').unwrap_or_default().replace("%%", "").to_lowercase();
        let kinds = format
            .split('%')
            .skip(1)
            .filter_map(|part| part.chars().find(char::is_ascii_alphabetic));
        let printed = kinds.filter(|kind| !"ml".contains(*kind)).zip(&mut rest);
        times.extend(printed.filter(|(kind, _)| *kind == 't').map(|(_, time)| *time));
    }
    times
}

/// Converts the delay whose `#` is at `mark`.
fn convert_delay(tokens: &[Token], mark: usize, scale: Timescale, tick: u64, edits: &mut Edits) {
    let (steps, ticks) = (scale.unit / scale.precision, scale.precision / tick);
    for item in items(&tokens[mark + 1..control_end(tokens, mark)]) {
        // Of `least:usual:most` the second counts. A `:` may also belong to a `?`.
        let value = match split(item, ":")[..] {
            [least, usual, most] if split(item, "?").len() == 1 => {
                edits.replace(&item[..=least.len()], "");
                edits.replace(&item[item.len() - most.len() - 1..], "");
                usual
            }
            _ => item,
        };
        edits.wrap("(longint'((", value, &format!(") * {steps}.0) * 64'd{ticks})"));
    }
    // Verilator 5.006 takes no cast in a declaration's delay, so that gets an `assign`.
    let nets = delayed_nets(tokens, mark);
    if !nets.is_empty() && nets.iter().all(|net| text_at(net, 1) == "=") {
        let names = Vec::from_iter(nets.iter().map(|net| net[0].text)).join(" , ");
        edits.wrap(&format!("{names} ; assign "), &tokens[mark..=mark], "");
    }
}

/// Makes the edits. The one unit is a picosecond, or the finest precision if that is less.
pub fn unify(tokens: &[Token], delays: &Delays, edits: &mut Edits) {
    let (scales, stated) = timescales(tokens);
    let tick = stated.iter().map(|time| time.0).fold(PICOSECOND, u64::min);
    let each = || tokens.iter().zip(&scales).enumerate();
    for (at, (token, &Timescale { unit, precision })) in each() {
        let ticks = unit / tick;
        let time = || format!("(($time + 64'd{}) / 64'd{ticks})", ticks / 2);
        let new = match token.text {
            "$time" => time(),
            "$stime" => format!("32'{}", time()),
            "$realtime" => format!("(real'($time) / {ticks}.0)"),
            text => {
                let Some(time) = femtoseconds(text) else { continue };
                format!("{:e}", (time / precision as f64).round() / (unit / precision) as f64)
            }
        };
        let is_called = [1, 2].map(|next| text_at(tokens, at + next)) == ["(", ")"];
        edits.replace(&tokens[at..at + if is_called { 3 } else { 1 }], &new);
    }
    for (at, (token, &scale)) in each() {
        let is_skew =
            token.text == "#" && ["input", "output"].contains(&text_at(tokens, at.wrapping_sub(1)));
        if delays.begins_at(token) || is_skew && text_at(tokens, at + 1) != "1step" {
            convert_delay(tokens, at, scale, tick, edits);
        } else if token.text.starts_with('$')
            && !token.text.ends_with("scanf")
            && text_at(tokens, at + 1) == "("
        {
            for time in printed_as_times(&items(&tokens[at + 1..group_end(tokens, at + 1)])) {
                edits.wrap("longint'((", time, &format!(") * 64'd{})", scale.unit / tick));
            }
        }
    }
    let name = if tick == PICOSECOND { "1ps".into() } else { format!("{tick}fs") };
    stated.into_iter().for_each(|(_, range)| edits.replace(&tokens[range], &name));
}
