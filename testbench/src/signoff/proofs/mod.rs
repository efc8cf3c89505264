//! Proves the properties in `harness/proofs/` by induction, and reaches a cover for each.

mod gray_settings;

use super::formal::Circuit;
use crate::script::{AnyOverrides, Script, play_all};
use crate::{Design, EngineKind, Error, Host, Sim, in_parallel};
use hd667xx_chips::{AnyChip, Bus, Feature, Field, Spec};
use hd667xx_font::BUILT_IN;
use hd667xx_hdl::Exported;

struct Property {
    /// As after `PROVE_` in the Verilog.
    name: &'static str,
    claim: &'static str,
    /// Its bits of `f_covered`.
    covers: u8,
    applies: fn(&Spec) -> bool,
}

const PROPERTIES: [Property; 9] = [
    Property {
        name: "ONE_COMMON",
        claim: "at most one common is selected",
        covers: 1,
        applies: |_| true,
    },
    Property {
        name: "DRIVES_ONLY_IN_READS",
        claim: "no data pin is driven outside a read",
        covers: 1 << 1 | 1 << 2,
        applies: |_| true,
    },
    Property {
        name: "ROW_PINS_CHANGE_TOGETHER",
        claim: "seg, com and m change together",
        covers: 1 << 3,
        applies: |_| true,
    },
    Property {
        name: "GRAY_HAS_NO_DC",
        claim: "the gray patterns on seg, com and m are free of DC",
        covers: 1 << 6,
        applies: |spec| spec.has_icons() && !spec.has(Field::Nw),
    },
    Property {
        name: "GRAY_HAS_NO_DC",
        claim: "the gray patterns on seg, com and m are free of DC with B/C=0, and the same patterns with B/C=1",
        covers: 1 << 6,
        applies: |spec| spec.has_icons() && spec.has(Field::Nw),
    },
    Property {
        name: "M_FLIPS_AS_SET",
        claim: "m flips as each frame begins, and on no other row",
        covers: 1 << 7,
        applies: |spec| !spec.has(Field::Nw),
    },
    Property {
        name: "M_FLIPS_AS_SET",
        claim: "with n-line inversion too, m flips on exactly the rows that the settings say",
        covers: 1 << 7,
        applies: |spec| spec.has(Field::Nw),
    },
    Property {
        name: "ONE_KEY_STROBE",
        claim: "at most one key strobe is low outside standby",
        covers: 1 << 4,
        applies: Spec::has_keys,
    },
    Property {
        name: "IDLE_MEANS_NO_CHANGE",
        claim: "no register or output changes while idle holds and the inputs are steady",
        covers: 1 << 5,
        applies: |_| true,
    },
];

const PROPERTY_TEXT: &str = concat!(
    include_str!("../../../harness/proofs/properties.v"),
    include_str!("../../../harness/proofs/rows.v"),
    include_str!("../../../harness/proofs/gray.v"),
    include_str!("../../../harness/proofs/polarity.v"),
    include_str!("../../../harness/proofs/covers.v"),
);

/// The narrowest chip needs the most: 25, for the polarity of an HD66704 with five segments.
const DEEPEST_INDUCTION: u32 = 28;

/// One property of one chip.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// What is claimed.
    pub claim: &'static str,
    /// The length of the induction that proves it, or `None` if it is false or was not proved.
    pub depth: Option<u32>,
    /// Simulation reached its cover, so it does not hold by being empty.
    pub covered: bool,
}

/// The core with the properties inside its top module.
fn with_properties(chip: AnyChip, core: &Exported) -> String {
    let spec = chip.spec();
    let names: Vec<&str> = core.registers.iter().map(|(name, _)| name.as_str()).collect();
    let bits: usize = core.registers.iter().map(|(_, width)| width).sum();
    let mut defines =
        format!("`define REGISTERS {{{}}}\n`define REGISTER_BITS {bits}\n", names.join(", "));
    defines += &format!("`define SEGMENTS {}\n`define COMMONS {}\n", spec.segments, spec.commons);
    let features = [
        (Feature::Reads, "READS"),
        (Feature::Icons, "ICONS"),
        (Feature::Inversion, "N_LINE"),
        (Feature::SerialBus, "SERIAL"),
        (Feature::ParallelBus, "PARALLEL"),
        (Feature::M68Bus, "M68"),
        (Feature::I80Bus, "I80"),
    ];
    let offered = features.iter().filter(|(feature, _)| spec.offers(*feature));
    defines.extend(offered.map(|(_, name)| format!("`define {name}\n")));
    defines + &core.verilog.replacen("endmodule", &format!("{PROPERTY_TEXT}endmodule"), 1)
}

pub(super) fn induction(top: &str, verilog: &str, name: &str) -> Result<Option<u32>, Error> {
    let circuit = Circuit::new(&format!("`define PROVE_{name}\n{verilog}"), top)?;
    let abc = |commands: String| circuit.abc(&format!("fold; orpos; scleanup; {commands}"));
    // The step first, since its length says how far the base case must go.
    let step = abc(format!("ind -v -F {DEEPEST_INDUCTION}"))?;
    // A property about pins that are tied off has no state to do induction over.
    if step.contains("The network is combinational") {
        return Ok(abc("iprove".into())?.contains("UNSATISFIABLE").then_some(0));
    }
    let depth = step
        .split("Completed ")
        .nth(1)
        .and_then(|rest| rest.split_whitespace().next()?.parse::<u32>().ok());
    let Some(depth) = depth.filter(|_| step.contains("Networks are equivalent")) else {
        return Ok(None);
    };
    let base = abc(format!("bmc3 -F {}", depth + 1))?;
    Ok((base.contains("No output asserted") || base.contains("Explored all reachable states"))
        .then_some(depth))
}

/// The covers that two short scripts reach in Icarus. They come out in place of `contrast` and `boost`.
fn covers(chip: AnyChip, verilog: &str) -> Result<u8, Error> {
    let is_replaced = |line: &str| {
        ["  assign contrast =", "  assign boost ="].iter().any(|start| line.starts_with(start))
    };
    let rewired: Vec<&str> = verilog.lines().filter(|line| !is_replaced(line)).collect();
    let rewired = rewired.join("\n").replacen(
        "endmodule",
        "assign {boost, contrast} = f_covered;\nendmodule",
        1,
    );
    let (spec, design) =
        (chip.spec(), Design::from_verilog(EngineKind::Icarus, chip, &BUILT_IN, &rewired)?);
    let reach = |bus, statements: &str| {
        let overrides = AnyOverrides {
            chip: Some(chip),
            bus: Some(bus),
            id: None,
            oscillator_hz: Some(6.25e6),
        };
        let script = Script::parse(statements, &overrides)?;
        let sim = Sim::new(&design, script.any_setup())?;
        let host = Host::new(&sim);
        // The idle clocks are among what is to be covered.
        sim.skip_idle(false);
        sim.run(async {
            sim.wait(crate::CLK_PERIOD * 40).await;
            sim.drive(|pins| pins.reset_n = true);
            sim.wait(script.any_setup().clocks(hd667xx_chips::CLEAR_CLOCKS + 1)).await;
            play_all(&host, &script.steps()[1..], |_| {}).await;
        })?;
        let pins = sim.pins().outputs.drive;
        Ok::<_, Error>(pins.boost << 6 | pins.contrast)
    };
    let mut picture = String::from(match spec.has_icons() {
        true => "at segram 0\n data 06\n set NL=0 D=1\n wait 2.1 frames\n",
        false => "data 7F\n set NL=0 D=1\n wait 1.1 frames\n",
    });
    if spec.has(Field::Nw) {
        picture += &format!("set B/C=1 NW=2\n wait {} clocks", 9 * spec.duty(0).row_clocks);
    }
    let read = |bus| match bus {
        _ if spec.readable => "read 1",
        Bus::Serial => "bits 01110001 0",
        _ => "",
    };
    let (first, last) = (spec.buses[0], spec.buses[spec.buses.len() - 1]);
    Ok(reach(first, &format!("{}\n {picture}", read(first)))? | reach(last, read(last))?)
}

/// Every property of a chip. It needs yosys and Icarus.
pub fn prove(chip: impl Into<AnyChip>) -> Result<Vec<Proof>, Error> {
    let chip = chip.into();
    let verilog = with_properties(chip, &hd667xx_hdl::exported(chip, &BUILT_IN));
    let covered = covers(chip, &verilog)?;
    let properties: Vec<_> = PROPERTIES.iter().filter(|one| (one.applies)(chip.spec())).collect();
    let proofs = in_parallel(&properties, None, |&&Property { name, claim, covers, .. }| {
        Ok(Proof {
            claim,
            depth: induction(chip.name(), &verilog, name)?,
            covered: covered & covers == covers,
        })
    });
    let mut proofs = proofs.into_iter().collect::<Result<Vec<_>, Error>>()?;
    if chip.spec().has_icons() && chip.spec().has(Field::Nw) {
        let (is_exact, covered) = gray_settings::check(chip.spec());
        let claim = "summed over those patterns and flips, an icon can get DC at just the settings that raise dc-on-glass";
        proofs.push(Proof { claim, depth: is_exact.then_some(0), covered });
    }
    Ok(proofs)
}

#[cfg(test)]
mod tests;
