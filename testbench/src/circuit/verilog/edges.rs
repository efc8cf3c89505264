//! Finds the inputs for which it matters how they become 0 at time 0.
//!
//! An asynchronous reset must act then, and a clock must have no edge. Icarus would give both an
//! edge, from X, and Verilator neither.

use super::tokens::{Module, Token, control_end, group_end, statement_end, text_at};
use std::collections::HashSet;

/// The names whose falling edge wakes a process. They are followed up through ports and wires by
/// name alone, whatever their module.
#[derive(Default)]
pub struct Falling {
    pub resets: HashSet<String>,
    pub clocks: HashSet<String>,
}

/// A name, and whether it is its falling edge that counts.
type Edge<'a> = (&'a str, bool);

/// `sink` follows `source`, or its inverse.
struct Feed<'a> {
    sink: &'a str,
    source: &'a str,
    inverts: bool,
}

fn feeds<'a>(body: &[Token<'a>], found: &mut Vec<Feed<'a>>) {
    for (at, three) in body.windows(3).enumerate() {
        let value = match [three[0].text, three[2].text] {
            [".", "("] => &body[at + 2..group_end(body, at + 2)],
            ["assign" | "wire", "="] => &body[at + 2..statement_end(body, at + 2)],
            _ => continue,
        };
        let sources = value.windows(2).filter(|pair| pair[1].is_name());
        found.extend(sources.map(|pair| Feed {
            sink: three[1].text,
            source: pair[1].text,
            inverts: pair[0].is_any("~ !"),
        }));
    }
}

fn falling_sources<'a>(mut open: Vec<Edge<'a>>, feeds: &[Feed<'a>]) -> HashSet<String> {
    let mut found = HashSet::new();
    while let Some(edge @ (name, falls)) = open.pop() {
        if found.insert(edge) {
            let into = feeds.iter().filter(|feed| feed.sink == name);
            open.extend(into.map(|feed| (feed.source, falls != feed.inverts)));
        }
    }
    found.into_iter().filter(|&(_, falls)| falls).map(|(name, _)| name.into()).collect()
}

impl Falling {
    pub fn of(modules: &[Module]) -> Self {
        let (mut resets, mut clocks, mut all_feeds) = (Vec::new(), Vec::new(), Vec::new());
        for &Module { body, .. } in modules {
            feeds(body, &mut all_feeds);
            for at in (0..body.len()).filter(|&at| text_at(body, at) == "@") {
                let end = control_end(body, at);
                let edges =
                    body[at..end].windows(2).filter(|pair| pair[0].is_any("posedge negedge"));
                let edges =
                    Vec::from_iter(edges.map(|pair| (pair[1].text, pair[0].text == "negedge")));
                for &edge in &edges {
                    let is_read = || {
                        body[end..statement_end(body, at)].iter().any(|token| token.text == edge.0)
                    };
                    if edges.len() > 1 && is_read() { &mut resets } else { &mut clocks }.push(edge);
                }
            }
        }
        Falling {
            resets: falling_sources(resets, &all_feeds),
            clocks: falling_sources(clocks, &all_feeds),
        }
    }
}
