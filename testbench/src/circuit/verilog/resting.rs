//! Spares a simulator the clocks in which a core of ours rests, which are most of its work.
//!
//! `hd667xx prove` shows that nothing changes while `idle` is 1 and the inputs are steady. That is known
//! only of the modules that we add, so a user's own copy of one gets every clock.

use super::edits::Edits;
use super::tokens::{group_end, items, modules, tokens};
use super::wrapper::{IS_DISTURBED, WRAPPER};

/// Our exports, with a gate on the clock of each core.
pub fn gated(exports: &str, is_icarus: bool) -> String {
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
        let is_due = format!("idle !== 1 || {pins} !== hd667xx_last || {WRAPPER}.{IS_DISTURBED}");
        // In both, the core takes the old values of the registers that `clk` itself clocks.
        let gate = match is_icarus {
            true => format!(
                "reg hd667xx_clk = 0; always @(posedge clk) if ({is_due}) begin \
                 hd667xx_last = {pins}; hd667xx_clk = 1; @(negedge clk) hd667xx_clk = 0; end"
            ),
            // The latch stays open until the edge has had its effect, since an input may change with it.
            false => format!(
                "reg hd667xx_high = 0, hd667xx_due; always @(posedge clk or negedge clk) hd667xx_high <= clk; \
                 always_latch if (!hd667xx_high) hd667xx_due = {is_due}; wire hd667xx_clk = clk && hd667xx_due; \
                 always @(posedge hd667xx_clk) hd667xx_last <= {pins};"
            ),
        };
        let gate = format!("reg [63:0] hd667xx_last = '1; {gate}");
        edits.wrap("", &body[..1], &gate);
        for pair in body.windows(2).filter(|pair| pair[0].text != "." && pair[1].text == "clk") {
            edits.replace(&pair[1..], "hd667xx_clk");
        }
    }
    edits.applied_to(exports).unwrap_or_else(|| exports.into())
}
