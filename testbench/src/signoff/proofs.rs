//! Proves the properties in `harness/properties.v` by induction, and reaches a cover for each.

use crate::script::{Overrides, Script, play};
use crate::tools::{self, Workshop};
use crate::{Design, EngineKind, Error, Host, Sim, in_parallel};
use hd667xx_chips::{Bus, Chip, Spec};
use hd667xx_font::BUILT_IN;
use hd667xx_hdl::Exported;

/// The name, the claim, and the chips that it is about. The order is that of the covers.
type Property = (&'static str, &'static str, fn(&Spec) -> bool);

const PROPERTIES: [Property; 6] = [
    ("ONE_COMMON", "at most one common is selected", |_| true),
    ("DRIVES_ONLY_IN_READS", "no data pin is driven outside a read", |_| true),
    ("ROW_PINS_CHANGE_TOGETHER", "seg, com and m change together", |_| true),
    ("GRAY_HAS_NO_DC", "the gray patterns are free of DC", Spec::has_icons),
    ("ONE_KEY_STROBE", "at most one key strobe is low outside standby", Spec::has_keys),
    (
        "IDLE_MEANS_NO_CHANGE",
        "no register changes while idle holds and the inputs are steady",
        |_| true,
    ),
];

const DEEPEST_INDUCTION: u32 = 48;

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
fn with_properties(chip: Chip, core: &Exported) -> String {
    let spec = chip.spec();
    let names: Vec<&str> = core.registers.iter().map(|(name, _)| name.as_str()).collect();
    let bits: usize = core.registers.iter().map(|(_, width)| width).sum();
    let mut defines =
        format!("`define REGISTERS {{{}}}\n`define REGISTER_BITS {bits}\n", names.join(", "));
    defines += &format!("`define SEGMENTS {}\n`define COMMONS {}\n", spec.segments, spec.commons);
    defines.extend(
        [(spec.readable, "`define READS\n"), (spec.has_icons(), "`define ICONS\n")]
            .map(|(has, line)| if has { line } else { "" }),
    );
    defines
        + &core.verilog.replacen(
            "endmodule",
            concat!(include_str!("../../harness/properties.v"), "endmodule"),
            1,
        )
}

/// Replaces the body of each memory, which follows the top module.
fn with_any_memories(verilog: &str) -> String {
    let mut modules = verilog.split_inclusive("endmodule\n");
    let top = modules.next().unwrap_or_default().to_string();
    top + &String::from_iter(modules.filter_map(|module| {
        let header = module.split_once(");\n")?.0;
        let ports = match header.contains("write_enable") {
            true => "`define CLOCK read_clock\n`define ADDRESS read_address\n`define WORD read_data\n`define WRITTEN write_enable",
            false => "`define CLOCK clock\n`define ADDRESS address\n`define WORD data\n`define WRITTEN 0",
        };
        Some(format!("{header});\n{ports}\n{}endmodule\n", include_str!("../../harness/any_memory.v")))
    }))
}

fn induction(chip: Chip, verilog: &str, name: &str) -> Result<Option<u32>, Error> {
    let workshop = Workshop::new(&[("core.v", verilog)])?;
    let script = format!(
        "read_verilog -formal -DPROVE_{name} core.v; hierarchy -top {}; proc; flatten; delete -output; opt -keepdc -nosdff -nodffe; \
         setundef -init -zero; techmap; opt -fast -nosdff -nodffe; dffunmap; aigmap; opt_clean; write_aiger -zinit core.aig",
        chip.name()
    );
    tools::run(workshop.command("yosys").args(["-q", "-p", &script]))?;
    // The step first, since its length says how far the base case must go.
    let abc = |commands: String| {
        tools::run(
            workshop
                .command("yosys-abc")
                .args(["-c", &format!("read core.aig; fold; orpos; scleanup; {commands}")]),
        )
    };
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

/// The covers that a short script reaches in Icarus. They come out on the contrast pins.
fn covers(chip: Chip, verilog: &str) -> Result<u8, Error> {
    let rewired: Vec<&str> =
        verilog.lines().filter(|line| !line.starts_with("  assign contrast =")).collect();
    let rewired =
        rewired.join("\n").replacen("endmodule", "assign contrast = f_covered;\nendmodule", 1);
    let (spec, design) =
        (chip.spec(), Design::from_verilog(EngineKind::Icarus, chip, &BUILT_IN, &rewired)?);
    let icons = if spec.has_icons() { "at segram 0\n data 06" } else { "data 7F" };
    let read = if spec.readable { "read 1" } else { "bits 01110001 0" };
    let text = format!(
        "chip {}\n osc 6.25 MHz\n {icons}\n {read}\n set NL=0 D=1\n wait 1.1 frames",
        chip.name()
    );
    let script =
        Script::parse(&text, &Overrides { bus: Some(Bus::Serial), ..Overrides::default() })?;
    let sim = Sim::new(&design, script.setup())?;
    let host = Host::new(&sim);
    // The idle clocks are among what is to be covered.
    sim.skip_idle(false);
    sim.run(async {
        host.reset_for(crate::CLK_PERIOD * 40).await;
        for step in &script.steps()[1..] {
            play(&host, step).await;
        }
    })?;
    Ok(sim.pins().outputs.drive.contrast)
}

/// Every property of a chip. It needs yosys and Icarus.
pub fn prove(chip: Chip) -> Result<Vec<Proof>, Error> {
    let verilog = with_properties(chip, &hd667xx_hdl::exported(chip, &BUILT_IN));
    let (covered, abstracted) = (covers(chip, &verilog)?, with_any_memories(&verilog));
    let properties: Vec<_> =
        PROPERTIES.iter().enumerate().filter(|(_, (_, _, applies))| applies(chip.spec())).collect();
    let proofs = in_parallel(&properties, None, |&(index, &(name, claim, _))| {
        Ok(Proof {
            claim,
            depth: induction(chip, &abstracted, name)?,
            covered: covered >> index & 1 != 0,
        })
    });
    proofs.into_iter().collect()
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn each_proof_fails_on_logic_that_breaks_it() {
    let faults = [
        ("ONE_COMMON", "26'h1 << ", "26'h3 << "),
        (
            "DRIVES_ONLY_IN_READS",
            "host_parallel_drive_upper <= host_parallel_strobe & ",
            "host_parallel_drive_upper <= ",
        ),
        ("ROW_PINS_CHANGE_TOGETHER", "assign m = drivers_row_polarity", "assign m = frames_m"),
        (
            "GRAY_HAS_NO_DC",
            "assign frames_gray_phase = {frames_count[1]",
            "assign frames_gray_phase = {frames_count[0]",
        ),
        ("ONE_KEY_STROBE", "keys_strobing <= 4'h4", "keys_strobing <= 4'h5"),
        ("IDLE_MEANS_NO_CHANGE", " & ~keys_busy", ""),
    ];
    let sound = hd667xx_hdl::exported(Chip::Hd66724, &BUILT_IN);
    for (property, right, wrong) in faults {
        assert!(sound.verilog.contains(right), "the export no longer has `{right}`");
        let broken = Exported { verilog: sound.verilog.replacen(right, wrong, 1), ..sound.clone() };
        let verilog = with_any_memories(&with_properties(Chip::Hd66724, &broken));
        assert_eq!(induction(Chip::Hd66724, &verilog, property), Ok(None), "{property}");
    }
}
