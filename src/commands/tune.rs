use crate::console::{self, Progress, say};
use crate::json::{printed, verdict_json, with};
use crate::options::{Look, SetupOptions, Simulator, Supplies, input_file};
use hd667xx_chips::{Field, gray_code};
use hd667xx_io::Error;
use hd667xx_io::output::{OutputFile, refuse_other_format};
use hd667xx_review::tuning::{DriveChoice, Trial, Tuning, fields_of};
use hd667xx_review::{Options, Verdict};
use hd667xx_testbench::playback;
use hd667xx_testbench::script::Script;
use hd667xx_waveforms::glass::Gray;
use hd667xx_waveforms::time::duration;
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "\
The figures come from a model of the glass. No real glass was measured.

Examples:
  hd667xx tune picture.lcd --out tune.png
  hd667xx tune picture.lcd --dot-pf 2 --com-ohms 20k --threshold 1.7
  hd667xx tune icons.lcd --response 80ms")]
pub struct Tune {
    /// The script, which must leave its picture on the glass
    #[arg(value_parser = input_file())]
    script: PathBuf,
    #[command(flatten)]
    setup: SetupOptions,
    #[command(flatten)]
    simulator: Simulator,
    /// A plot of every setting, beside the glass at its best and its worst
    #[arg(long, value_name = "FILE.png")]
    out: Option<PathBuf>,
    /// Prints every setting's figures as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    supplies: Supplies,
    #[command(flatten)]
    look: Look,
}

fn set_line(fields: &[(Field, u16)]) -> String {
    fields.iter().fold("set".into(), |line, (field, value)| format!("{line} {field}={value}"))
}

fn trial_json(trial: &Trial) -> Value {
    json!({
        "n": trial.inversion.lines,
        "eor": u8::from(trial.inversion.eor),
        "dc": trial.leaves_dc,
        "crosstalk_percent": 100.0 * trial.crosstalk,
        "glass_ua": trial.microamperes,
    })
}

fn to_json(tuning: &Tuning, verdict: &Verdict) -> Value {
    let gray = |gray: &Gray| {
        let ripple = 100.0 * f64::from(gray.ripple);
        json!({"code": gray_code(gray.lit_frames), "lit_frames": gray.lit_frames, "ripple_percent": ripple, "hz": gray.hertz})
    };
    let suggestion = |trial: &Trial| {
        let mut entry = trial_json(trial);
        entry["set"] = set_line(&fields_of(trial.inversion)).into();
        entry
    };
    let drive = |DriveChoice { fields, volts, darkness, .. }: &DriveChoice| {
        let percent = darkness.map(|darkness| 100.0 * darkness);
        json!({"set": set_line(fields), "unlit_volts": volts[0], "lit_volts": volts[1], "unlit_percent": percent[0], "lit_percent": percent[1]})
    };
    let all = json!({
        "inversion": tuning.inversions.iter().map(trial_json).collect::<Value>(),
        "worth_trying": tuning.worth_trying().iter().map(suggestion).collect::<Value>(),
        "present": trial_json(&tuning.present),
        "flicker": tuning.grays.iter().map(gray).collect::<Value>(),
        "drive": tuning.drive.as_ref().map(drive),
    });
    with(all, verdict_json(verdict))
}

fn print_inversions(tuning: &Tuning) {
    let row = |trial: &Trial, last: &str| {
        let (crosstalk, current) = (100.0 * trial.crosstalk, trial.microamperes);
        say(format!("  {:15}  {crosstalk:8.1}%  {current:10.1} µA  {last}", trial.inversion)
            .trim_end());
    };
    say("\nAs it is:          Crosstalk  Glass current");
    row(&tuning.present, if tuning.present.leaves_dc { "leaves DC" } else { "" });
    if tuning.inversions.is_empty() {
        return say("This chip has no n-line inversion.");
    }
    say("Worth trying:");
    for trial in tuning.worth_trying() {
        let set = set_line(&fields_of(trial.inversion));
        row(&trial, if trial == tuning.present { "as it is" } else { &set });
    }
    let with_dc = tuning.inversions.iter().filter(|trial| trial.leaves_dc).count();
    say(format_args!(
        "Of the {} settings, {with_dc} leave DC and are left out.",
        tuning.inversions.len()
    ));
}

fn print_grays(tuning: &Tuning, options: &Options) {
    if !tuning.grays.is_empty() {
        let drive = if tuning.drive.is_some() { " with that drive" } else { "" };
        say(format_args!("\nGray{drive}, in a crystal that takes {}:", duration(options.response)));
    }
    for &Gray { lit_frames, ripple, hertz, .. } in &tuning.grays {
        let code = gray_code(lit_frames).map_or("?".into(), |code| format!("{code:X}"));
        say(format_args!(
            "  code {code}, lit in {lit_frames} of 32 frames: a ripple of {:.1}% at {hertz:.1} Hz",
            100.0 * ripple
        ));
    }
}

fn print_drive(tuning: &Tuning, threshold: f32) {
    let Some(DriveChoice { fields, volts, darkness, .. }) = &tuning.drive else {
        return say("\nNo bias, boost and contrast are within the chip's limits on this supply.");
    };
    let (set, [clear, dark]) = (set_line(fields), darkness.map(|darkness| 100.0 * darkness));
    say(match volts {
        [_, lit] if *lit < threshold => {
            format!("\nThis supply is too low for a glass of {threshold} V. The nearest is: {set}")
        }
        [unlit, _] if *unlit > threshold => {
            format!("\nThis supply is too high for a glass of {threshold} V. The nearest is: {set}")
        }
        _ => format!("\nThe best drive for a glass of {threshold} V is: {set}"),
    });
    say(format_args!(
        "  Lit dots get {:.2} V or more and are {dark:.0}% dark. Unlit dots get {:.2} V or less and are {clear:.0}% dark.",
        volts[1], volts[0]
    ));
}

impl Tune {
    pub fn run(self) -> Result<(), Error> {
        let conditions = self.supplies.conditions(self.setup.rf);
        let script = Script::load_under(&self.script, &self.setup.overrides(), conditions)?;
        let (chip, mut options) = (script.any_setup().chip, Options::default());
        options.conditions = conditions;
        for note in self.look.read_into(&mut options, chip)? {
            console::warn(format_args!("note: {note}"));
        }
        let design = self.simulator.design(chip)?;
        let create = |path: &PathBuf| {
            refuse_other_format(path, "png").and_then(|()| OutputFile::create(path))
        };
        let file = self.out.as_ref().map(create).transpose()?;
        let (tuning, summary) = playback::tune(&script, &design, &options, &mut Progress::new())?;
        file.map_or(Ok(()), |file| file.finish(|file| tuning.write_png(file)))?;
        if self.json {
            say(printed(&to_json(&tuning, &summary.verdict)));
            return summary.verdict.status();
        }
        let circuit = tuning.circuit;
        let [dot, common, segment] =
            [circuit.dot_farads * 1e12, circuit.common_ohms / 1e3, circuit.segment_ohms / 1e3]
                .map(|figure| figure as f32);
        say(format_args!(
            "{chip} at 1/{} duty, on a model of a glass with {dot} pF a dot, {common} kΩ a common and {segment} kΩ a segment.",
            tuning.rows
        ));
        print_inversions(&tuning);
        if let Some(threshold) = options.material.threshold {
            print_drive(&tuning, threshold);
        }
        print_grays(&tuning, &options);
        say(match &self.out {
            Some(file) => format!("\nThe plot is in {}.", file.display()),
            None => "\nAdd `--out FILE.png` to see the crosstalk.".into(),
        });
        console::conclude(&summary.verdict)
    }
}
