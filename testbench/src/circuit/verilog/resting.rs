//! Spares Icarus the clocks in which a core of ours rests, which are most of its work.
//!
//! `hd667xx prove` shows that nothing changes while `idle` is 1 and the inputs are steady. That is known
//! only of the modules that we add, so a user's own copy of one gets every clock.

use super::edits::Edits;
use super::tokens::{group_end, items, modules, tokens};
use super::wrapper::WRAPPER;

/// The wrapper's flag that stops this. A test that reaches inside a core may disturb it, or watch its clock.
pub const IS_DISTURBED: &str = "is_disturbed";

/// Our exports, with a gate on the clock of each core.
pub fn gated(exports: &str) -> String {
    let (tokens, mut edits) = (tokens(exports), Edits::default());
    for module in modules(&tokens) {
        let (header, body) = module.body.split_at(group_end(module.body, 0));
        let ports = |direction| {
            let ports = items(header).into_iter().filter_map(|port| port.first().zip(port.last()));
            Vec::from_iter(ports.filter(|port| port.0.text == direction).map(|port| port.1.text))
        };
        let mut inputs = ports("input");
        if !inputs.contains(&"e_wr_scl") || !ports("output").contains(&"idle") {
            continue;
        }
        inputs.retain(|&input| input != "clk");
        let pins = format!("{{{}}}", inputs.join(", "));
        // The edge comes at once, so the core still takes the other registers' old values.
        let gate = format!(
            "reg gated_clk = 0; reg [63:0] last_pins; \
             always @(posedge clk) if (idle !== 1 || {pins} !== last_pins || {WRAPPER}.{IS_DISTURBED}) begin \
             last_pins = {pins}; gated_clk = 1; @(negedge clk) gated_clk = 0; end"
        );
        edits.wrap("", &body[..1], &gate);
        for pair in body.windows(2).filter(|pair| pair[0].text != "." && pair[1].text == "clk") {
            edits.replace(&pair[1..], "gated_clk");
        }
    }
    edits.applied_to(exports).unwrap_or_else(|| exports.into())
}
