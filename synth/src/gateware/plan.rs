//! The parameters of the logic around a core.

use super::panel::Geometry;
use super::tft::Placement;
use hd667xx_chips::AnyChip;
use hd667xx_io::counted;

/// The port that leads to the glass.
pub enum PortPlan {
    /// The core's own outputs.
    None,
    Panel(Geometry),
    Direct,
    Tft(Placement),
}

impl PortPlan {
    /// What the user should know about it.
    pub fn notes(&self) -> &[String] {
        match self {
            PortPlan::Panel(geometry) => &geometry.notes,
            PortPlan::None | PortPlan::Direct => &[],
            PortPlan::Tft(placement) => &placement.notes,
        }
    }
}

/// A build's options, checked and worked out.
pub struct Plan {
    pub chip: AnyChip,
    pub clock_hz: f64,
    /// Clocks in one of the oscillator.
    pub divisor: u32,
    pub port: PortPlan,
    /// The samples for which a strobe must hold a level. With 1 there is no filter.
    pub filter_samples: u32,
    pub demo: Vec<u16>,
    /// The demo is a set-up that the host has missed, so only its reset ends that.
    pub is_preload: bool,
    /// What the bridge says of the build.
    pub description: Vec<u8>,
}

impl Plan {
    /// What a reader must know of the port, in a sentence or two.
    pub fn describe_port(&self) -> String {
        match &self.port {
            PortPlan::None => String::new(),
            PortPlan::Panel(geometry) => format!(
                "It drives an STN panel of {} x {} on {}, at a zoom of {}. CL2 runs at {:.2} MHz.",
                geometry.panel.width,
                geometry.panel.height,
                counted(geometry.panel.data_bits, "data pin"),
                geometry.across.zoom,
                self.clock_hz / 2e6 / geometry.half_cycle as f64
            ),
            PortPlan::Direct => {
                "It drives bare segment glass at 1/2 bias, and 1/2 to 1/4 duty.".into()
            }
            PortPlan::Tft(layout) => format!(
                "It drives an {} module of {} x {}, {}.\nSCK runs at {:.1} MHz, which gives {:.1} pictures a second.",
                layout.tft.controller.name().to_uppercase(),
                layout.tft.width,
                layout.tft.height,
                layout.described(),
                layout.spi_hz / 1e6,
                layout.pictures_per_second
            ),
        }
    }

    pub fn oscillator_hz(&self) -> f64 {
        self.clock_hz / f64::from(self.divisor)
    }
}
