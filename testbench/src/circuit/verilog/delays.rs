//! Takes the delays out of Verilog, so that both engines run the very same design.

use super::edits::Edits;
use super::tokens::{Module, Token, control_end, group_end, split, statement_end, text_at};
use std::collections::HashSet;

pub const GATES: &str = "and nand or nor xor xnor buf not";
pub const TRISTATE_GATES: &str = "bufif0 bufif1 notif0 notif1";
const NETS: &str = "wire tri tri0 tri1 triand trior trireg wand wor uwire supply0 supply1";
/// After a name in none of these lists, a `#` begins parameters.
const BEFORE_A_DELAY: &str = "assign begin end else initial always forever fork join join_any join_none \
    endcase do default logic signed unsigned scalared vectored nmos pmos cmos rnmos rpmos rcmos \
    tranif0 tranif1 rtranif0 rtranif1";

/// Where the delays of a text are.
pub struct Delays {
    /// The offset of each `#`.
    marks: HashSet<usize>,
}

fn is_delay(tokens: &[Token], mark: usize, primitives: &[&str]) -> bool {
    let before = |back: usize| text_at(tokens, mark.wrapping_sub(back));
    let Some(last) = tokens.get(mark.wrapping_sub(1)) else { return false };
    if last.is_name() {
        let is_label =
            before(2) == ":" && tokens[mark.saturating_sub(3)].is_any("begin end fork join");
        // As in `@top.done #5`.
        let ends_event = || (2..).step_by(2).map(before).find(|text| *text != ".") == Some("@");
        return [BEFORE_A_DELAY, NETS, GATES, TRISTATE_GATES]
            .iter()
            .any(|words| last.is_any(words))
            || is_label
            || ends_event()
            || primitives.contains(&last.text);
    }
    // As in `module a import b::*; #(`, and in the operators `#-#` and `#=#`.
    let follows_import = before(1) == ";" && before(3) == "::" && text_at(tokens, mark + 1) == "(";
    let is_operator =
        before(2) == "#" && last.is_any("- =") || ["-", "="].contains(&text_at(tokens, mark + 1));
    !follows_import && !is_operator
}

/// What follows a delay in a declaration of nets, as `a = b` and `c = d` do in `wire #3 a = b, c = d;`.
pub fn delayed_nets<'a>(tokens: &'a [Token<'a>], mark: usize) -> Vec<&'a [Token<'a>]> {
    let mut head = tokens[..mark].iter().rev().take_while(|token| token.text != ";");
    let rest = tokens[control_end(tokens, mark)..].split(|token| token.text == ";").next();
    rest.filter(|_| head.any(|token| token.is_any(NETS)))
        .map_or(Vec::new(), |rest| split(rest, ","))
}

/// The names that a statement assigns as a whole.
fn assigned<'a>(tokens: &[Token<'a>]) -> impl Iterator<Item = &'a str> {
    tokens
        .windows(2)
        .filter(|pair| pair[0].is_name() && pair[1].is_any("= <="))
        .map(|pair| pair[0].text)
}

/// The first token of each value that is assigned to `name`.
fn values<'a>(tokens: &[Token<'a>], name: &str) -> impl Iterator<Item = &'a str> {
    tokens
        .windows(3)
        .filter(move |three| three[0].text == name && three[1].is_any("= <="))
        .map(|three| three[2].text)
}

/// The value that a variable starts with, from its declaration or from an `initial` with no wait.
fn first_value<'a>(module: &[Token<'a>], name: &str) -> Option<&'a str> {
    (0..module.len()).find_map(|at| {
        let end = match module[at].text {
            "reg" | "logic" | "bit" | "initial" => statement_end(module, at + 1).max(at),
            _ => return None,
        };
        values(module[at..end].split(|token| token.is_any("# @ wait")).next()?, name).next()
    })
}

fn is_zero(number: &str) -> bool {
    let digits = number.rsplit('\'').next().unwrap_or_default().trim_start_matches(['b', 'd', 'h']);
    !digits.is_empty() && digits.bytes().all(|digit| digit == b'0')
}

/// A statement with the body of each task that it calls in the place of the call.
fn with_tasks<'a>(statement: &[Token<'a>], tasks: &[&[Token<'a>]]) -> Vec<Token<'a>> {
    let name = |task: &[Token<'a>]| {
        task.iter().skip(1).find(|token| !token.is_any("automatic static")).map(|token| token.text)
    };
    let body = |token: &Token| tasks.iter().copied().find(|task| name(task) == Some(token.text));
    statement
        .iter()
        .flat_map(|token| body(token).unwrap_or(std::slice::from_ref(token)))
        .copied()
        .collect()
}

fn inverts(tokens: &[Token], name: &str) -> bool {
    let is_whole = |at: usize| text_at(tokens, at + 2) != "[";
    (tokens.windows(2).enumerate())
        .any(|(at, pair)| pair[0].is_any("~ !") && pair[1].text == name && is_whole(at))
}

impl Delays {
    pub fn of(tokens: &[Token]) -> Self {
        let primitives = tokens.windows(2).filter(|pair| pair[0].text == "primitive");
        let primitives = Vec::from_iter(primitives.map(|pair| pair[1].text));
        let marks = (0..tokens.len())
            .filter(|&at| tokens[at].text == "#" && is_delay(tokens, at, &primitives));
        Delays { marks: marks.map(|at| tokens[at].at).collect() }
    }

    pub fn begins_at(&self, token: &Token) -> bool {
        self.marks.contains(&token.at)
    }

    /// Takes them out, with any earlier edit to them.
    pub fn strip(&self, tokens: &[Token], edits: &mut Edits) {
        for at in (0..tokens.len()).filter(|&at| self.begins_at(&tokens[at])) {
            edits.replace(&tokens[at..control_end(tokens, at)], "");
        }
    }

    /// The offset of the first among these tokens.
    pub fn first_in(&self, tokens: &[Token]) -> Option<usize> {
        tokens.iter().find(|token| self.begins_at(token)).map(|token| token.at)
    }

    /// The offset of a delay that the module cannot do without, and what that delay does.
    pub fn vital_in(&self, module: &Module) -> Option<(usize, &'static str)> {
        const PACES: &str = "sets the pace of a loop";
        let body = module.body;
        let starts = || body.iter().enumerate();
        let tasks = starts().filter(|(_, token)| token.text == "task");
        let tasks = Vec::from_iter(tasks.map(|(start, _)| &body[start..group_end(body, start)]));
        starts().find_map(|(start, token)| {
            let statement = || &body[start + 1..statement_end(body, start + 1).max(start + 1)];
            match token.text {
                "always" | "forever" | "while" => self
                    .paces(&with_tasks(statement(), &tasks))
                    .or_else(|| self.feeds_back(statement()))
                    .map(|at| (at, PACES)),
                "assign" => self.feeds_back(statement()).map(|at| (at, PACES)),
                "fork" => self
                    .first_in(&body[start..group_end(body, start)])
                    .map(|at| (at, "orders the branches of a `fork`")),
                "initial" => self
                    .times_pulse(&with_tasks(statement(), &tasks), body)
                    .map(|at| (at, "makes a pulse")),
                _ => None,
            }
        })
    }

    /// The delay of a loop that waits for nothing else. A lone `wait` holds it only until that is true,
    /// unless the loop makes it false again.
    fn paces(&self, statement: &[Token]) -> Option<usize> {
        let waits = Vec::from_iter((0..statement.len()).filter(|&at| statement[at].text == "wait"));
        let is_renewed = |&at: &usize| {
            let condition = &statement[at..group_end(statement, at + 1)];
            assigned(statement).any(|name| condition.iter().any(|token| token.text == name))
        };
        let is_held = statement.iter().any(|token| token.text == "@")
            || waits.len() > 1
            || waits.iter().any(is_renewed);
        self.first_in(statement).filter(|_| !is_held)
    }

    /// The delay of a ring, as in `assign #5 a = ~a` or `always @(a) a <= #5 ~a`.
    fn feeds_back(&self, statement: &[Token]) -> Option<usize> {
        let (events, rest) = statement.split_at(if text_at(statement, 0) == "@" {
            control_end(statement, 0)
        } else {
            0
        });
        let is_woken_by = |name| {
            events.is_empty() || events.iter().any(|token| [name, "*"].contains(&token.text))
        };
        let is_clocked = events.iter().any(|token| token.is_any("posedge negedge"));
        let waits = rest.iter().any(|token| token.is_any("@ wait"));
        let is_ring = || assigned(rest).any(|name| is_woken_by(name) && inverts(rest, name));
        self.first_in(rest).filter(|_| !is_clocked && !waits && is_ring())
    }

    /// A delay that alone stands between two values of one signal. A flag that only rises, such as a
    /// PLL's `lock`, may do that sooner, unless it is a reset.
    fn times_pulse(&self, statement: &[Token], module: &[Token]) -> Option<usize> {
        statement.split(|token| token.is_any("@ wait")).find_map(|part| {
            let mut delays = (0..part.len()).filter(|&at| self.begins_at(&part[at]));
            let pulse = delays.find(|&at| {
                // In `a <= #5 1` the name comes first.
                let is_inside = ["=", "<="].contains(&text_at(part, at.wrapping_sub(1)));
                let (before, after) =
                    part.split_at(if is_inside { at.saturating_sub(2) } else { at });
                assigned(after).any(|name| {
                    let is_reset = ["rst", "reset", "por"]
                        .iter()
                        .any(|word| name.to_lowercase().contains(word));
                    let value = values(before, name).last().or_else(|| first_value(module, name));
                    value.is_some_and(|value| is_reset || !is_zero(value))
                })
            });
            pulse.map(|at| part[at].at)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::tokens::{modules, tokens};
    use super::*;

    #[test]
    fn delays_go_and_parameters_stay() {
        // What is to go stands between « and ».
        let marked = "module m import p::*; #(parameter A = 1) (input a); // #1
            fifo #(8, .B(2)) f(); fifo #8 g(); and «#(1, 2:3:4)» (x, y, z); wire [3:0] «#2.5e-1» w = \"#1\";
            assign «#p::T» v = w; always @* «#1ns» q = «#(A * 2)» d; always @u.c «#8'd3» q <= «#1» \\a#1 ;
            initial begin : named «#1»; if (a) «#1» b = 1; else «#\n2» b = 0; end «#3»
            assert property (a ##1 b #-# c); flop «#1» u(); endmodule primitive flop(); endprimitive";
        let text = marked.replace(['«', '»'], "");
        let kept = String::from_iter(marked.split(['«', '»']).step_by(2));
        let (tokens, mut edits) = (tokens(&text), Edits::default());
        Delays::of(&tokens).strip(&tokens, &mut edits);
        let stripped = edits.applied_to(&text).unwrap();
        assert_eq!(stripped.replace([' ', '\n'], ""), kept.replace([' ', '\n'], ""));
        assert_eq!(stripped.lines().count(), text.lines().count());
    }

    #[test]
    fn only_a_delay_that_makes_a_signal_is_vital() {
        let is_vital = |body: &str| {
            let text = format!("module m; {body} endmodule");
            let tokens = tokens(&text);
            Delays::of(&tokens).vital_in(&modules(&tokens)[0]).is_some()
        };
        for body in [
            "always #10 a = ~a;",
            "always begin a = 0; #5; a = 1; #5; end",
            "initial begin wait (on); forever if (b) #1 a = 1; else #2 a = 0; end",
            "task half; #5 a = !a; endtask always half;",
            "assign #5 a = on & ~a;",
            "always @(posedge c) fork #2 a = 1; #6 a = 0; join",
            "always @(a) a <= #5 ~a;",
            "initial begin reset = 1; #100 reset = 0; end",
            "reg rst; initial rst = 1; initial #100 rst = 0;",
            "reg on = 1; initial #100 on = 0;",
            "reg rst_n = 1'b0; initial #100 rst_n = 1;",
            "task blip; begin a = 1; #5 a = 0; end endtask initial blip;",
            "initial begin a = 0; #5 a = 1; #5 a = 0; end",
            "always begin wait (lock); #5 a = ~a; end",
            "initial begin reset <= 1; reset <= #100 0; end",
        ] {
            assert!(is_vital(body), "{body}");
        }
        for body in [
            "always @(posedge c) a <= #1 ~a;",
            "always begin @(posedge c); #1 a = ~a; end",
            "always @(at) begin d = 'x; #70 d = m[at]; end",
            "assign #1 c[1] = ~c[0]; assign #1 q = e ? d : q;",
            "initial begin $dumpvars; #1; end reg lock = 0; initial #1000 lock = 1;",
            "always begin wait (asks); #1 has = 1; wait (!asks); #1 has = 0; end",
            "always @(posedge c) if (a) b <= 1; assign #1 d = b;",
        ] {
            assert!(!is_vital(body), "{body}");
        }
    }
}
