//! What commit b35f8be added. A type that was released before has only its new members here, and
//! one with several paths has them in the module of the crate that defines it.

mod chips;
mod constraints;
mod drawing;
mod driver;
mod font;
mod hdl;
mod io;
mod kit;
mod kit_prelude;
mod model;
mod prelude;
mod review;
mod script;
mod synth;
mod testbench;
mod waveforms;

pub const SOURCES: [&str; 16] = [
    include_str!("chips.rs"),
    include_str!("constraints.rs"),
    include_str!("drawing.rs"),
    include_str!("driver.rs"),
    include_str!("font.rs"),
    include_str!("hdl.rs"),
    include_str!("io.rs"),
    include_str!("kit.rs"),
    include_str!("kit_prelude.rs"),
    include_str!("model.rs"),
    include_str!("prelude.rs"),
    include_str!("review.rs"),
    include_str!("script.rs"),
    include_str!("synth.rs"),
    include_str!("testbench.rs"),
    include_str!("waveforms.rs"),
];
