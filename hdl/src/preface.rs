//! What a reader of one chip's Verilog must know first, since the blocks' comments are the family's.

use hd667xx_chips::{Chip, Field};

/// As Verilog comments.
pub fn preface(chip: Chip) -> String {
    let spec = chip.spec();
    let buses = Vec::from_iter(spec.buses.iter().map(|bus| bus.name())).join(", ");
    let mut lines = vec![
        format!(
            "The {chip}, with {} segment pins and {} common pins.",
            spec.segments, spec.commons
        ),
        format!("Its buses are {buses}."),
    ];
    let wiring = [
        (spec.data_pins == 4, "Its four data pins are db_in[3:0], and it ignores im[0] and im[2]."),
        (spec.id_on_db0, "On the serial bus, db_in[0] is its ID."),
        (spec.rs_is_cs, "It has one pin for RS and CS*, so tie rs and cs_n together."),
    ];
    lines.extend(wiring.iter().filter(|note| note.0).map(|note| note.1.into()));
    let features = [
        (spec.readable, "reads"),
        (spec.has_keys(), "key scan"),
        (spec.has(Field::Pt), "output ports"),
        (spec.has_text(), "text, DDRAM, font, cursor and clear display"),
        (spec.graphics_lines > 0, "graphics"),
        (spec.has_icons(), "icons and gray"),
        (spec.has_segment_rows, "segment rows"),
        (spec.has(Field::Sl), "vertical scroll"),
        (spec.has(Field::Sq), "horizontal scroll"),
        (spec.has(Field::Nw), "n-line inversion"),
    ];
    lines.extend([
        String::new(),
        "The five chips share their blocks, and the comments describe them all. Logic that this chip".into(),
        "lacks is left out, and an output that it lacks is a constant. It lacks:".into(),
    ]);
    lines.extend(
        features.iter().filter(|feature| !feature.0).map(|feature| format!("  - {}", feature.1)),
    );
    lines.iter().map(|line| format!("// {line}").trim_end().to_string() + "\n").collect()
}
