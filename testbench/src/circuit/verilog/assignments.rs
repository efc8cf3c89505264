//! Rewrites the delayed assignments that Verilator would get wrong, or refuses them.
//!
//! - It merges two branches that assign one variable, or two assignments to neighbouring bits, and keeps one delay.
//! - After 5.020, every pending `a <= #5 b` takes the newest `b`.
//! - It passes a pulse that is shorter than the delay of an `assign`. 5.006 starts that delay again at every step, and
//!   does not delay a tristate's enable.

use super::delays::{Delays, GATES, TRISTATE_GATES, delayed_nets};
use super::edits::Edits;
use super::tokens::{
    Module, Token, control_end, group_end, group_start, items, spelled, split, statement_end,
    text_at,
};

/// The last Verilator known to keep the value and the indices of each pending assignment.
const LAST_THAT_KEEPS: f64 = 5.020;

/// Where a delay is that cannot be made right, and what to do about it.
pub type Refusal = (usize, &'static str);

/// A statement that does nothing and is like no other. Verilator merges nothing across it.
fn fence(mark: &Token) -> String {
    format!("$c(\"/* {} */\");", mark.at)
}

/// The index at which the target begins that ends before `end`, such as `a.b[1]` or `{a, b}`.
fn target_start(body: &[Token], end: usize) -> usize {
    let mut start = group_start(body, end.saturating_sub(1));
    while start > 0 && (body[start].is_any("[ .") || body[start - 1].text == ".") {
        start = group_start(body, start - 1);
    }
    start
}

/// The indices in a target that may change as the design runs.
fn moving_indices<'a>(target: &'a [Token<'a>]) -> Vec<&'a [Token<'a>]> {
    let (mut indices, mut next) = (Vec::new(), 0);
    while let Some(open) = (next..target.len()).find(|&at| target[at].text == "[") {
        next = group_end(target, open);
        let inside = &target[open + 1..(next - 1).max(open + 1)];
        let index = match split(inside, ":")[..] {
            [[start @ .., Token { text: "+" | "-", .. }], _] => start,
            [_, _] if split(inside, "?").len() == 1 => &[],
            _ => inside,
        };
        indices.extend(index.iter().any(Token::is_name).then_some(index));
    }
    indices
}

/// Whether a loop of a process runs the token at `at` again with no wait between.
fn is_repeated_at_once(body: &[Token], at: usize) -> bool {
    let process = (0..at).rev().take_while(|&at| !body[at].is_any("always always_ff initial task"));
    process.filter(|&start| body[start].is_any("for foreach while repeat")).any(|start| {
        let end = statement_end(body, start);
        end > at && !body[start..end].iter().any(|token| token.is_any("@ wait"))
    })
}

/// Whether the token at `at` is in a process such as `always @*`.
fn is_in_logic(body: &[Token], at: usize) -> bool {
    let start = (0..at).rev().find(|&at| body[at].text.starts_with("always"));
    start.is_some_and(|start| {
        let events = &body[start + 1..control_end(body, start + 1)];
        let is_logic = body[start].is_any("always_comb always_latch")
            || events.len() <= 4 && events.iter().any(|token| token.text == "*");
        is_logic && statement_end(body, start + 1) > at
    })
}

fn is_memory(body: &[Token], name: &str) -> bool {
    let declares = |three: &[Token]| {
        three[0].is_any("] reg logic bit int integer")
            && three[1].text == name
            && three[2].text == "["
    };
    body.windows(3).any(declares)
}

/// For `a = #5 b` and `a <= #5 b`, where `mark` is the `#` and `end` the `;`.
fn procedural(
    body: &[Token],
    mark: usize,
    end: usize,
    version: f64,
    edits: &mut Edits,
) -> Result<(), &'static str> {
    let (start, delay) = (target_start(body, mark - 1), mark + 1..control_end(body, mark));
    if body[mark - 1].text == "=" || version <= LAST_THAT_KEEPS {
        if is_in_logic(body, mark) {
            return Err(
                "Verilator gets this delay wrong in `always @*`; name the signals in the `@`, or use Icarus",
            );
        }
        let fence = fence(&body[mark]);
        edits.wrap(&format!("begin {fence} "), &body[start..=end], &format!("{fence} end"));
        return Ok(());
    }
    let target = &body[start..mark - 1];
    let indices = moving_indices(target);
    if !indices.is_empty() && is_repeated_at_once(body, mark) && !is_memory(body, body[start].text)
    {
        return Err(
            "this Verilator loses delayed assignments that a loop makes to parts of a vector; assign it whole, or use Icarus",
        );
    }
    let (mut copies, mut copied_target, mut done) = (String::new(), String::new(), 0);
    for (number, index) in indices.into_iter().enumerate() {
        let (first, text) =
            (target.partition_point(|token| token.at < index[0].at), spelled(index));
        copies += &format!("var automatic type({text}) hd667xx_index_{number} = {text}; ");
        copied_target += &format!("{}hd667xx_index_{number} ", spelled(&target[done..first]));
        done = first + index.len();
    }
    copied_target += &spelled(&target[done..]);
    edits.replace(&body[start..=mark], "fork var automatic longint hd667xx_delay =");
    edits.wrap(
        "",
        &body[delay],
        &format!("; var automatic type({}) hd667xx_value = ", spelled(target)),
    );
    edits.wrap(
        "",
        &body[end..=end],
        &format!("{copies}#hd667xx_delay {copied_target}<= hd667xx_value; join_none"),
    );
    Ok(())
}

/// The digits of a number such as `8'hz`, if it has a Z and is not being compared.
fn floating<'a>(tokens: &[Token<'a>], at: usize) -> Option<&'a str> {
    let (_, digits) =
        tokens[at].text.split_once('\'').filter(|_| !tokens[at].text.starts_with(['"', '\\']))?;
    let is_compared = tokens[at.saturating_sub(2)..at].iter().any(|token| token.is_any("== !="));
    let digits = digits.trim_start_matches(|c| "sSbBoOhH".contains(c));
    Some(digits).filter(|digits| digits.contains(['z', 'Z']) && !is_compared)
}

/// An expression with 0 and with 1 in the place of each Z. None if a number is Z only in part.
fn with_levels(value: &[Token]) -> Option<[String; 2]> {
    let (mut texts, mut done) = ([String::new(), String::new()], 0);
    for (at, digits) in (0..value.len()).filter_map(|at| Some((at, floating(value, at)?))) {
        digits.chars().all(|digit| "zZ_".contains(digit)).then_some(())?;
        for (level, text) in texts.iter_mut().enumerate() {
            *text += &spelled(&value[done..at]);
            *text += &match value[at].text.split('\'').next()? {
                "" => format!("'{level} "),
                width => format!("{{{width}{{1'b{level}}}}} "),
            };
        }
        done = at + 1;
    }
    Some(texts.map(|text| text + &spelled(&value[done..])))
}

/// The output and the formula of one gate, from what follows its delay.
fn gate(kind: &Token, rest: &[Token]) -> Option<(String, String)> {
    let list = &rest[usize::from(rest.first()?.is_name())..];
    let terminals = Vec::from_iter(items(list).into_iter().map(spelled));
    let (output, inputs) = terminals.split_first()?;
    let is_one = text_at(list, 0) == "(" && group_end(list, 0) == list.len();
    let operator = match kind.text {
        "and" | "nand" => ") & (",
        "or" | "nor" => ") | (",
        "xor" | "xnor" => ") ^ (",
        _ => (inputs.len() == 1).then_some("")?,
    };
    let inverse = if kind.is_any("nand nor xnor not") { "~" } else { "" };
    is_one.then(|| (output.clone(), format!("{inverse}(({}))", inputs.join(operator))))
}

/// Turns a gate or `assign #5 a = b` into a process, in which only the last change of `b` arrives.
fn continuous(
    body: &[Token],
    mark: usize,
    end: usize,
    edits: &mut Edits,
) -> Result<(), &'static str> {
    const REFUSAL: &str =
        "Verilator may not delay this Z; write one `assign #5 a = b ? c : 'bz;`, or use Icarus";
    const SEVERAL: &str = "Verilator may mix up the delays of several outputs; give each a statement of its own, or use Icarus";
    let (before, delay) = (&body[mark - 1], mark + 1..control_end(body, mark));
    let (rest, item) = (&body[delay.end..end], &body[mark - 1..=end]);
    let has_z = (0..rest.len()).any(|at| floating(rest, at).is_some());
    let is_lone = before.text == "assign" && split(rest, ",").len() == 1;
    let assigned = if before.is_any(GATES) {
        let (output, formula) = gate(before, rest).filter(|_| !has_z).ok_or(SEVERAL)?;
        Some((output, [formula.clone(), formula]))
    } else if let Some(equals) = rest.iter().position(|token| token.text == "=" && is_lone) {
        Some((spelled(&rest[..equals]), with_levels(&rest[equals + 1..]).ok_or(REFUSAL)?))
    } else {
        None
    };
    if let Some((target, [low, high])) = assigned {
        // Each § becomes a prefix of our own.
        let own = |text: &str| text.replace('§', &format!("hd667xx_{}_", before.at));
        let (wires, drive) = match has_z {
            // A bit is driven if it is the same with 0 and with 1 in the place of Z.
            true => (
                format!(
                    "wire [§W-1:0] §low = {low}, §high = {high}; wire [2*§W-1:0] §now = {{~(§low ^ §high), §low}};"
                ),
                format!("bufif1 §gate[§W-1:0] ({target}, §late[§W-1:0], §late[2*§W-1:§W])"),
            ),
            false => (
                format!("var type({target}) §now; assign §now = {low};"),
                format!("assign {target}= §late"),
            ),
        };
        edits.replace(
            &body[mark - 1..=mark],
            &own(&format!(
                "localparam §W = $bits({target}); {wires} var type(§now) §late; longint §delay, §due; always begin §delay ="
            )),
        );
        edits.replace(
            rest,
            &own(&format!(
                "; §due = $time + §delay; if (§delay == 0) §late = §now; \
                 else fork #§delay if ($time == §due) §late = §now; join_none @(§now); end {drive}"
            )),
        );
    } else if before.is_any(TRISTATE_GATES)
        || has_z && (before.text == "assign" || !delayed_nets(body, mark).is_empty())
    {
        return Err(REFUSAL);
    } else if before.text == "assign" && split(rest, ",").iter().any(|one| text_at(one, 1) != "=") {
        return Err(SEVERAL);
    } else {
        return Ok(());
    }
    // It may be the only item of a generated branch.
    if [")", "else", ":"].contains(&text_at(body, mark.wrapping_sub(2))) {
        edits.wrap("begin ", item, "end");
    }
    Ok(())
}

/// Makes the edits for this version of Verilator. They go around those for units.
pub fn mend(
    &Module { body, .. }: &Module,
    delays: &Delays,
    version: f64,
    edits: &mut Edits,
) -> Result<(), Refusal> {
    for mark in (1..body.len()).filter(|&at| delays.begins_at(&body[at])) {
        let Some(end) = (control_end(body, mark)..body.len()).find(|&at| body[at].text == ";")
        else {
            continue;
        };
        let mended = if items(&body[mark + 1..control_end(body, mark)]).len() > 1 {
            Err(
                "Verilator gets a delay with a rise and a fall wrong; give it one time, or use Icarus",
            )
        } else if delayed_nets(body, mark).iter().any(|net| text_at(net, 1) != "=") {
            Err(
                "Verilator may ignore the delay of a net; put it in the net's `assign`, or use Icarus",
            )
        } else if body[mark - 1].is_any("= <=") {
            procedural(body, mark, end, version, edits)
        } else {
            continuous(body, mark, end, edits)
        };
        mended.map_err(|cause| (body[mark].at, cause))?;
    }
    Ok(())
}
