//! rust-hdl's widgets go through the simulator and both exporters, or are refused by name.

use hd667xx_kit::{ExportError, Simulator, export, export_modules};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rust_hdl::prelude::*;
use rust_hdl::widgets::{
    accum::Accum, edge_ff::EdgeDFF, i2c::i2c_controller::I2CController, i2c::i2c_driver::I2CDriver,
};
use std::process::Command;
use std::time::Duration;

const CLOCKS: usize = 300;
const TWO_CLOCKS: &str = "exactly one clock";
const OWN_VERILOG: &str = "brings Verilog of its own";

struct Widget {
    name: &'static str,
    simulator: Result<Simulator, ExportError>,
    /// The modules `NAME_flat` and `NAME_modules`.
    exports: [Result<String, ExportError>; 2],
    /// Why it is refused, if it must be. The exporters do take a block's own Verilog.
    refusal: &'static str,
}

fn widget(name: &'static str, block: impl Block, refusal: &'static str) -> Widget {
    let flat = export(&block, &format!("{name}_flat")).map(|exported| exported.verilog);
    let exports = [flat, export_modules(&block, &format!("{name}_modules"))];
    Widget { name, simulator: Simulator::new(&block), exports, refusal }
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    First,
    Second,
    Third,
}

/// Users write a `_` for the fourth code of three states, as they would in Verilog.
#[derive(LogicBlock, Default)]
struct SpareArm {
    pub clock: Signal<In, Clock>,
    pub code: Signal<Out, Bits<2>>,
    phase: DFF<Phase>,
}

impl Logic for SpareArm {
    #[hdl_gen]
    #[allow(unreachable_patterns)]
    fn update(&mut self) {
        dff_setup!(self, clock, phase);
        match self.phase.q.val() {
            Phase::First => {
                self.code.next = 3.into();
                self.phase.d.next = Phase::Second;
            }
            Phase::Second => {
                self.code.next = 1.into();
                self.phase.d.next = Phase::Third;
            }
            Phase::Third => {
                self.code.next = 2.into();
                self.phase.d.next = Phase::First;
            }
            _ => {}
        }
    }
}

fn widgets() -> Vec<Widget> {
    let spi = |cpha, cpol| SPIConfig {
        clock_speed: 80,
        speed_hz: 1,
        cs_off: true,
        mosi_off: true,
        cpha,
        cpol,
    };
    let dynamic =
        SPIConfigDynamicMode { clock_speed: 16, speed_hz: 1, cs_off: true, mosi_off: true };
    let i2c = I2CConfig { delay_time: Duration::from_micros(5), clock_speed_hz: 1_000_000 };
    let (timings, short) = (MemoryTimings::fast_boot_sim(100e6), Duration::from_millis(5));
    let squares = || (0..16u64).map(|n| Bits::<8>::from(n * n));
    let order = WordOrder::MostSignificantFirst;
    vec![
        widget("accum", Accum::<8, 12, 4>::new(5), "nothing drives strobe_out"),
        widget("auto_reset", AutoReset::default(), ""),
        widget("bit_synchronizer", BitSynchronizer::default(), ""),
        widget("delay_line", DelayLine::<Bits<8>, 8, 3>::default(), ""),
        widget("dff_with_init", DFFWithInit::<Bits<8>>::new(0x5A.into()), ""),
        widget("edge_detector", EdgeDetector::new(true), ""),
        widget("expander", FIFOExpanderN::<4, 16>::new(order), ""),
        widget(
            "fir",
            MultiplyAccumulateSymmetricFiniteImpulseResponseFilter::<3>::new(&[1, -2, 3, -2, 1]),
            "$d is read",
        ),
        widget("i2c_controller", I2CController::new(i2c), ""),
        widget("i2c_driver", I2CDriver::new(i2c), ""),
        widget("i2c_target", I2CTarget::default(), ""),
        widget("i2c_test_target", I2CTestTarget::new(0x53), ""),
        widget("lfsr", LFSRSimple::default(), ""),
        widget("mux_masters", MuxMasters::<3, 2>::default(), ""),
        widget("mux_slaves", MuxSlaves::<3, 2>::default(), ""),
        widget("pulser", Pulser::new(1000, 50.0, short), ""),
        widget("pwm", PulseWidthModulator::<4>::default(), ""),
        widget("reducer", FIFOReducer::<8, 4, false>::default(), ""),
        widget("reducer_n", FIFOReducerN::<16, 4>::new(order), ""),
        widget("register_fifo", RegisterFIFO::<Bits<8>>::default(), ""),
        widget("rom", ROM::<Bits<8>, 4>::from(squares()), ""),
        widget(
            "sdram_base",
            SDRAMBaseController::<5, 5, 64, 16>::new(3, timings, OutputBuffer::Wired),
            "",
        ),
        widget(
            "sdram_burst",
            SDRAMBurstController::<5, 5, 4, 16>::new(3, timings, OutputBuffer::Wired),
            "",
        ),
        widget("shot", Shot::<8>::new(1000, short), ""),
        widget("spare_arm", SpareArm::default(), ""),
        widget("spi_dynamic", SPIMasterDynamicMode::<32>::new(dynamic), ""),
        widget("spi_master_0", SPIMaster::<32>::new(spi(false, false)), ""),
        widget("spi_master_3", SPIMaster::<24>::new(spi(true, true)), ""),
        widget("spi_slave_1", SPISlave::<32>::new(spi(true, false)), ""),
        widget("spi_slave_2", SPISlave::<24>::new(spi(false, true)), ""),
        widget("strobe", Strobe::<8>::new(1000, 100.0), ""),
        widget("sync_fifo", SynchronousFIFO::<Bits<8>, 2, 3, 1>::default(), ""),
        widget("sync_receiver", SyncReceiver::<Bits<8>>::default(), ""),
        widget("sync_rom", SyncROM::<Bits<8>, 4>::from(squares()), ""),
        widget("sync_sender", SyncSender::<Bits<8>>::default(), ""),
        widget("dff", DFF::<Bits<8>>::default(), OWN_VERILOG),
        widget("edge_dff", EdgeDFF::<Bits<8>>::new(0.into()), OWN_VERILOG),
        widget("open_drain", OpenDrainBuffer::default(), OWN_VERILOG),
        widget("tristate", TristateBuffer::<Bits<8>>::default(), OWN_VERILOG),
        widget("async_fifo", AsynchronousFIFO::<Bits<8>, 2, 3, 1>::default(), TWO_CLOCKS),
        widget("cross_widen", CrossWidenFIFO::<4, 4, 5, 16, 2, 3>::new(order), TWO_CLOCKS),
        widget("ram", RAM::<Bits<8>, 4>::default(), TWO_CLOCKS),
        widget("vector_synchronizer", VectorSynchronizer::<Bits<8>>::default(), TWO_CLOCKS),
    ]
}

#[test]
fn each_is_taken_or_refused_by_name() {
    let mut faults = Vec::new();
    for Widget { name, simulator, exports, refusal } in widgets() {
        let [flat, modules] =
            exports.map(|export| (export.err(), if refusal == OWN_VERILOG { "" } else { refusal }));
        for (error, refusal) in [(simulator.err(), refusal), flat, modules] {
            let error = error.map_or(String::new(), |error| error.to_string());
            if !error.contains(refusal) || error.is_empty() != refusal.is_empty() {
                faults.push(format!("{name}: {error:?}"));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn a_spare_arm_and_a_rom_by_itself_give_their_values() {
    let mut spare = Simulator::new(&SpareArm::default()).unwrap();
    let codes = [0; 4].map(|_| (spare.get(spare.signal("code").unwrap()), spare.run(1)).0);
    assert_eq!(codes, [3, 1, 2, 3]);
    let mut rom =
        widgets().into_iter().find(|one| one.name == "sync_rom").unwrap().simulator.unwrap();
    rom.set(rom.input("address").unwrap(), 7u8);
    rom.run(1);
    assert_eq!(rom.get(rom.signal("data").unwrap()), 49);
}

/// A module that plays random inputs to an export, and says where that differs from the simulator.
fn bench(module: &str, mut simulator: Simulator) -> String {
    let mut random = StdRng::seed_from_u64(5);
    let ports = Vec::from_iter(
        simulator
            .signals()
            .iter()
            .filter(|one| one.is_output || simulator.input(&one.path).is_ok())
            .cloned(),
    );
    let (mut text, mut wires) = (
        String::from("  reg tick = 0;\n"),
        Vec::from_iter(simulator.clock().map(|clock| format!(".{clock}(tick)"))),
    );
    for port in &ports {
        text += &format!(
            "  {} [{}:0] {};\n",
            if port.is_output { "wire" } else { "reg" },
            port.width - 1,
            port.path
        );
        wires.push(format!(".{0}({0})", port.path));
    }
    text += &format!("  {module} dut ({});\n  initial begin\n", wires.join(", "));
    for clock in 0..CLOCKS {
        for port in ports.iter().filter(|port| !port.is_output) {
            // Counts and indices must often be small.
            let most = if random.random() { 15 } else { u64::MAX };
            let value = random.random::<u64>() & most & u64::MAX >> (64 - port.width.min(64));
            simulator.set(simulator.input(&port.path).unwrap(), value);
            text += &format!("    #1 {} = 64'h{value:x};\n", port.path);
        }
        simulator.run(1);
        text += "    #1 tick = 1; #1 tick = 0;\n";
        for port in ports.iter().filter(|port| port.is_output) {
            let (name, value) = (&port.path, simulator.get(simulator.signal(&port.path).unwrap()));
            text += &format!(
                "    if ({name} !== 128'h{value:x}) begin $display(\"{module} {name} at {clock}: %h, not {value:x}\", {name}); disable play; end\n"
            );
        }
    }
    format!(
        "module bench_{module};\n{}    $display(\"agrees\");\n  end\nendmodule\n",
        text.replace("initial begin", "initial begin : play")
    )
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn their_exports_lint_cleanly_and_do_on_icarus_what_the_simulator_does() {
    let (folder, mut faults) = (tempfile::tempdir().unwrap(), String::new());
    let run = |line: &str| {
        let mut words = line.split(' ');
        let output =
            Command::new(words.next().unwrap()).args(words).current_dir(&folder).output().unwrap();
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
    };
    for Widget { name, simulator, exports, .. } in widgets() {
        for (form, verilog) in ["flat", "modules"].into_iter().zip(exports) {
            let Ok(verilog) = verilog else { continue };
            std::fs::write(folder.path().join("a.v"), &verilog).unwrap();
            // Some widgets name a block after one of its own signals.
            faults += &run("verilator --lint-only -Wall -Wno-DECLFILENAME -Wno-VARHIDDEN a.v")[1];
            let bench =
                simulator.clone().map(|simulator| bench(&format!("{name}_{form}"), simulator));
            std::fs::write(folder.path().join("a.v"), verilog + bench.as_deref().unwrap_or(""))
                .unwrap();
            faults += &run("iverilog -g2001 -o a.vvp a.v").concat();
            let said = run("vvp -n a.vvp").concat();
            if bench.is_ok() && said != "agrees\n" {
                faults += &format!("{name}: {said}");
            }
        }
    }
    assert!(faults.is_empty(), "{faults}");
}
