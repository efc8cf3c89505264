mod growth;
mod user_test;

use crate::console::{self, say};
use hd667xx_chips::Chip;
use hd667xx_testbench::{EngineKind, Error, benchmark};

const MEGABYTE: u64 = 1_000_000;
/// sigrok-cli takes seconds for this much.
const SIGROK_CAPTURE: u64 = 10 * MEGABYTE;

#[derive(clap::Args)]
#[command(after_help = "\
It needs verilator, iverilog, sigrok-cli, and cocotb from PyPI. Run a release build on a quiet machine.

Examples:
  hd667xx bench
  hd667xx bench --python venv/bin/python --capture 1000")]
pub struct Bench {
    /// A Python that has cocotb 2
    #[arg(long, default_value = "python3", value_name = "PROGRAM")]
    python: String,
    /// The size of the large capture to decode
    #[arg(long, default_value_t = 100, value_name = "MB", value_parser = clap::value_parser!(u64).range(1..=10_000))]
    capture: u64,
    /// Measures only the tests of a user's design
    #[arg(long)]
    testbench: bool,
}

fn megabytes(bytes: Option<u64>) -> String {
    bytes.map_or("an unknown number of".into(), |bytes| {
        format!("{:.1}", bytes as f64 / MEGABYTE as f64)
    })
}

impl Bench {
    pub fn run(self) -> Result<(), Error> {
        let python = match std::path::absolute(&self.python) {
            Ok(path) if self.python.contains(std::path::is_separator) => path.display().to_string(),
            _ => self.python.clone(),
        };
        let missed = if self.testbench { 0 } else { self.measure_chips(&python)? };
        let missed = missed + user_test::measure(&python)?;
        console::none_failed(missed, "of the comparisons missed their target or could not be made")
    }

    /// Returns how many targets were missed.
    fn measure_chips(&self, python: &str) -> Result<usize, Error> {
        // Memory first, while the peak is still its own.
        let (factor, growth) = benchmark::scaling()?;
        say(format_args!(
            "Ten times the frames: {factor:.2} times the time, {} MB more memory",
            megabytes(growth)
        ));
        let (small, large) = (
            benchmark::decoding(SIGROK_CAPTURE, true)?,
            benchmark::decoding(self.capture * MEGABYTE, false)?,
        );
        for run in [&small, &large] {
            let size = run.bytes as f64 / MEGABYTE as f64;
            say(format_args!(
                "decode: {size:.0} MB in {:.2} s, {:.0} MB/s",
                run.seconds,
                size / run.seconds
            ));
        }
        say(format_args!("Peak memory so far: {} MB", megabytes(benchmark::peak_memory())));
        let growth = megabytes(benchmark::growth_with_internals()?);
        say(format_args!("Ten times the frames with --internals: {growth} MB more memory"));

        for (name, factor) in [
            ("Ten times the scripts to list", growth::of_listing()?),
            ("Ten times the saves in `live`", growth::of_saving()?),
        ] {
            say(format_args!("{name}: {factor:.1} times the time"));
        }
        say("");

        let spec = Chip::Hd66726.spec();
        let real = Ok(f64::from(spec.oscillator_hz) / f64::from(spec.duty(5).frame_clocks()));
        let [rtl, verilator, icarus, model] = EngineKind::ALL.map(benchmark::engine);
        let (stock, cocotb) = (benchmark::stock_simulation(), benchmark::cocotb(python));
        let (bare, own) = (benchmark::bare_verilator(), benchmark::own_design());
        let chip_file = benchmark::chip_file();
        let rates = [
            ("rtl", &rtl),
            ("model", &model),
            ("C++ around Verilator", &bare),
            ("verilator", &verilator),
            ("your own design", &own),
            ("rtl with a chip file", &chip_file),
            ("the real chip", &real),
            ("icarus", &icarus),
            ("cocotb on Icarus", &cocotb),
            ("rust-hdl's Simulation", &stock),
        ];
        for (name, rate) in rates {
            say(format_args!(
                "{name:>22}: {}",
                rate.as_ref().map_or_else(Error::to_string, |rate| format!("{rate:8.2} frames/s"))
            ));
        }

        let decode = Ok(1.0 / small.seconds);
        let sigrok = small.sigrok_seconds.unwrap_or(Ok(f64::NAN)).map(|seconds| 1.0 / seconds);
        let mut missed = usize::from(cocotb.is_err());
        say("");
        for (name, ours, peer, target) in [
            ("rtl / verilator", &rtl, &verilator, 1.0),
            ("rtl / C++ around Verilator", &rtl, &bare, 1.0),
            ("your own design / the real chip", &own, &real, 1.0),
            ("a chip file / the real chip", &chip_file, &real, 1.0),
            ("rtl / rust-hdl's Simulation", &rtl, &stock, 10.0),
            ("rtl / icarus", &rtl, &icarus, 5.0),
            ("verilator / icarus", &verilator, &icarus, 50.0),
            ("verilator / the real chip", &verilator, &real, 3.0),
            ("decode / sigrok-cli", &decode, &sigrok, 70.0),
        ] {
            let ratio = ours.clone().and_then(|ours| Ok(ours / peer.clone()?));
            say(format_args!(
                "{name:>31}: {} (target {target})",
                ratio.as_ref().map_or_else(Error::to_string, |ratio| format!("{ratio:7.1}"))
            ));
            missed += usize::from(!ratio.is_ok_and(|ratio| ratio >= target));
        }
        say("");
        Ok(missed)
    }
}
