//! What `hd667xx-hdl` gained.

use hd667xx_chips::Chip;
use hd667xx_hdl::{
    ExportError, Font, InputId, SignalId, SignalInfo, Simulator, export_modules, flat_verilog,
    simulator,
};
use rust_hdl::prelude::Block;

same!(InputId, hd667xx_kit::InputId);
same!(SignalId, hd667xx_kit::SignalId);
same!(SignalInfo, hd667xx_kit::SignalInfo);
same!(Simulator, hd667xx_kit::Simulator);
functions! {
    flat_verilog: fn(Chip, &Font) -> String;
    simulator: fn(Chip, &Font) -> Simulator;
}
fn call_export_modules(design: &impl Block, name: &str) -> Result<String, ExportError> {
    export_modules(design, name)
}
