//! `hd667xx-drawing`.

use crate::Fallible;
use crate::shapes::Auto;
use hd667xx_chips::Chip;
use hd667xx_drawing::{Drawing, demo, template};
use hd667xx_io::input::InputError;
use hd667xx_waveforms::picture::Face;
use std::fmt::Debug;
use std::path::Path;
use std::sync::Arc;

functions! {
    demo: fn(Chip) -> Option<&'static str>;
    template: fn(Chip) -> String;
}

fields! { Drawing => face: Arc<Face>, notes: Vec<String> }
implements!(Drawing: Clone, Debug, Auto);
functions! {
    Drawing::load: fn(&Path, Chip) -> Result<Drawing, InputError>;
    Drawing::parse: fn(&str, Chip) -> Result<Drawing, InputError>;
}

#[test]
fn a_drawing_gives_each_pixel_its_dot() -> Fallible {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="900" height="7">
        <rect id="com2-seg7" width="5" height="5"/></svg>"#;
    let face = Drawing::parse(svg, Chip::Hd66704)?.face;
    assert_eq!((face.size(), face.pixels()[901].dot), ((900, 7), Some((2, 7))));
    Ok(())
}
