//! Seeded designs and stimuli on both engines, against a plain Verilog bench on Icarus.
//!
//! The edges are on a grid of 5 ns. Inputs change 2 ns after those, and no delay ends at either time, so
//! the bench has no race.

use crate::support::*;
use hd667xx_testbench::prelude::*;
use hd667xx_testbench::tools::{self, Workshop};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

const STEPS: u64 = 300;
const REGISTERS: usize = 24;

/// A vector, or a packed array of them, with its bounds as they are declared.
#[derive(Clone)]
struct Variable {
    name: String,
    bounds: Vec<[i64; 2]>,
}

impl Variable {
    fn new(random: &mut StdRng, name: String) -> Self {
        let counts = [
            vec![random.random_range(1..90)],
            vec![random.random_range(2..5), random.random_range(2..20)],
        ];
        let counts = counts.choose(random).unwrap().clone();
        let bounds = |count: i64| {
            let low = *[0, 0, 1, 5, -2].choose(random).unwrap();
            if random.random_bool(0.7) { [low + count - 1, low] } else { [low, low + count - 1] }
        };
        Variable { name, bounds: counts.into_iter().map(bounds).collect() }
    }

    fn declared(&self) -> String {
        String::from_iter(self.bounds.iter().map(|[left, right]| format!("[{left}:{right}]")))
            + " "
            + &self.name
    }

    /// It or a part of it, with the width of that.
    fn part(&self, random: &mut StdRng) -> (String, u32) {
        let count = |[left, right]: [i64; 2]| left.abs_diff(right) as u32 + 1;
        let (mut name, mut width) =
            (self.name.clone(), self.bounds.iter().map(|&one| count(one)).product());
        for (depth, &[left, right]) in self.bounds.iter().enumerate() {
            let mut ends = [0; 2].map(|_| random.random_range(left.min(right)..=left.max(right)));
            ends.sort_by_key(|end| end.abs_diff(left));
            match random.random_range(0..3) {
                0 => break,
                1 if depth + 1 == self.bounds.len() => {
                    return (format!("{name}[{}:{}]", ends[0], ends[1]), count(ends));
                }
                _ => (name, width) = (format!("{name}[{}]", ends[0]), width / count([left, right])),
            }
        }
        (name, width)
    }
}

enum Action {
    StartSecondClock,
    Set(String, u128),
    Deposit(String, u128),
    Get(String),
    Sample(String),
}

struct Case {
    /// Each delay stands between « and ».
    design: String,
    inputs: Vec<Variable>,
    /// Half a period of the second clock, in nanoseconds.
    half_period: u64,
    /// Each with its time in picoseconds.
    actions: Vec<(u64, Action)>,
}

fn formula(random: &mut StdRng, variables: &[Variable]) -> String {
    let [a, b, c] = [0; 3].map(|_| variables.choose(random).unwrap().part(random).0);
    let forms = [
        format!("{a} + {b} + 1"),
        format!("{a} ^ {{{b}, {c}}}"),
        format!("^{a} ? {b} : ~{c}"),
        format!("$signed({a}) - $signed({b})"),
        format!("{a} ^ memory[{{^{b}, ^{c}}} + 3'd2]"),
    ];
    forms.choose(random).unwrap().clone()
}

fn case(seed: u64) -> Case {
    let random = &mut StdRng::seed_from_u64(seed);
    let mut named = |stem: &str, count| {
        Vec::from_iter((0..count).map(|n| Variable::new(random, format!("{stem}{n}"))))
    };
    let (inputs, registers, wires) = (named("in", 5), named("r", REGISTERS), named("w", 6));
    let ports = String::from_iter(inputs.iter().map(|one| format!(", input {}", one.declared())));
    let mut design = format!(
        "`timescale 1ns/1ps\nmodule top(input clk, clk2, rst_n{ports});\n  reg half = 0;\n  reg [3:10] memory [5:2];\n  \
         initial for (int i = 2; i < 6; i++) memory[i] = i;\n  always @(posedge clk) half <= «#0.1» !half;\n"
    );
    design.extend(
        registers
            .iter()
            .map(|one| format!("  reg {} = {};\n", one.declared(), random.random_range(0..2))),
    );
    let sources = [&inputs[..], &registers].concat();
    for wire in &wires {
        // Each delayed wire follows one register, so that it changes at no time of a read.
        let (name, register) = (&wire.name, &registers.choose(random).unwrap().name);
        let declared = wire.declared();
        design += &format!("  wire {declared};\n");
        design += &match random.random_range(0..4) {
            0 => format!("  assign «#0.7» {name} = ~{register};\n"),
            1 => format!(
                "  tri1 {declared}_bus;\n  assign «#0.7» {name}_bus = ^{register} ? {register} : 'bz;\n  assign {name} = {name}_bus;\n"
            ),
            _ => format!("  assign {name} = {};\n", formula(random, &sources)),
        };
    }
    let all = [&sources[..], &wires].concat();
    for Variable { name, .. } in &registers {
        let edge = [
            "posedge clk",
            "posedge clk",
            "negedge clk",
            "posedge clk2",
            "negedge clk2",
            "posedge half",
        ]
        .choose(random)
        .unwrap();
        // A wire might not have settled when a derived clock rises.
        let value = formula(random, if edge.ends_with("half") { &sources } else { &all });
        design += &match random.random_range(0..5) {
            0 => format!(
                "  always @({edge} or negedge rst_n) if (!rst_n) {name} <= 3; else {name} <= {value};\n"
            ),
            1 => format!("  always @({edge}) {name} <= «#0.3» {value};\n"),
            // The next begins before this has ended.
            2 => format!("  always @({edge}) {name} <= «#26» {value};\n"),
            3 => format!(
                "  always @({edge}) if (^{name}) {name} <= «#0.4» {value}; else {name} <= «#1» ~({value});\n"
            ),
            _ => format!("  always @({edge}) {name} <= {value};\n"),
        };
    }
    design += &format!(
        "  always @(posedge clk) memory[{{^in0, ^r0}} + 3'd2] <= {};\nendmodule\n",
        formula(random, &all)
    );

    let mut actions =
        vec![(1000, Action::Set("rst_n".into(), 1)), (5000, Action::StartSecondClock)];
    for edge in (2..STEPS).map(|step| step * 5000) {
        let word = format!("memory[{}]", random.random_range(2..6));
        actions.extend(
            [0; 3].map(|_| (edge, Action::Sample(all.choose(random).unwrap().part(random).0))),
        );
        for time in [edge + 200, edge + 650, edge + 1900] {
            actions.extend(
                [0; 2].map(|_| (time, Action::Get(all.choose(random).unwrap().part(random).0))),
            );
        }
        let (name, width) = inputs.choose(random).unwrap().part(random);
        actions.push((
            edge + 2000,
            match random.random_range(0..20) {
                0 => Action::Deposit(word.clone(), random.random_range(0..256)),
                1 => Action::Deposit(registers.choose(random).unwrap().name.clone(), 1),
                2..=4 => Action::Set("rst_n".into(), random.random_bool(0.8).into()),
                _ => Action::Set(name, random.random::<u128>() >> (128 - width)),
            },
        ));
        actions.push((edge + 4000, Action::Get(word)));
    }
    Case { design, inputs, half_period: *[5, 10, 20, 25].choose(random).unwrap(), actions }
}

/// What the plain bench reads. Unless it `is_timed`, it gets the design without its delays.
fn expected(case: &Case, is_timed: bool) -> Vec<u128> {
    let mut bench =
        String::from("`timescale 1ps/1ps\nmodule bench;\n  reg clk = 0, clk2 = 0, rst_n;\n");
    bench.extend(
        case.inputs
            .iter()
            .map(|one| format!("  reg {};\n  initial {} = 0;\n", one.declared(), one.name)),
    );
    bench += &format!(
        "  top dut(.*);\n  initial begin #5000; forever #5000 clk = !clk; end\n  \
         initial begin #5000; forever begin clk2 = !clk2; #{}; end end\n  initial begin\n    rst_n <= 0;\n",
        case.half_period * 1000
    );
    for (time, action) in &case.actions {
        let (time, statement) = match action {
            Action::StartSecondClock => continue,
            Action::Set(name, value) => (*time, format!("{name} = 128'h{value:x}")),
            Action::Deposit(name, value) => (*time, format!("dut.{name} = {value}")),
            Action::Get(name) => (*time, format!("$display(\"%h\", dut.{name})")),
            Action::Sample(name) => (time - 1, format!("$display(\"%h\", dut.{name})")),
        };
        bench += &format!("    #({time} - $time) {statement};\n");
    }
    let design =
        String::from_iter(case.design.split(['«', '»']).step_by(if is_timed { 1 } else { 2 }));
    let workshop =
        Workshop::new(&[("a.sv", &format!("{design}{bench}    $finish(0);\n  end\nendmodule\n"))])
            .unwrap();
    tools::run(workshop.command("iverilog").args(["-g2012", "-o", "a.vvp", "a.sv"])).unwrap();
    let printed = tools::run(workshop.command("vvp").args(["-n", "a.vvp"])).unwrap();
    printed.lines().map(|line| u128::from_str_radix(line, 16).expect(line)).collect()
}

fn agrees(seed: u64) {
    let (case, folder, is_timed) = (case(seed), tempfile::tempdir().unwrap(), seed % 2 == 1);
    let (design, expected) = (case.design.replace(['«', '»'], ""), expected(&case, is_timed));
    assert!(expected.iter().filter(|&&value| value > 1).count() > expected.len() / 5);
    let top =
        || if is_timed { written(&folder, &design).timed() } else { written(&folder, &design) };
    on_both(top, async |dut| {
        let mut expected = expected.iter();
        for (time, action) in &case.actions {
            dut.wait(Span::from_picoseconds(*time) - dut.now()).await;
            let (name, read) = match action {
                Action::StartSecondClock => {
                    dut.clock("clk2", (500.0 / case.half_period as f64).mhz());
                    continue;
                }
                Action::Get(name) => (name, dut.get(name)),
                Action::Sample(name) => (name, dut.sampled(name)),
                Action::Set(name, value) => {
                    dut.set(name, *value);
                    continue;
                }
                Action::Deposit(name, value) => {
                    dut.deposit(name, *value);
                    continue;
                }
            };
            assert_eq!(Some(&read), expected.next(), "{name} with the seed {seed} of\n{design}");
        }
        assert_eq!(expected.next(), None);
    });
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn both_engines_agree_with_a_plain_bench() {
    (0..4).for_each(agrees);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn slow_and_on_100_more_designs() {
    (4..104).for_each(agrees);
}
