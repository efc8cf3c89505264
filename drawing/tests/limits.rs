//! Drawings that would cost too much are refused, and those that only look like them are drawn.

use base64::Engine;
use hd667xx_chips::Chip;
use hd667xx_drawing::Drawing;
use std::io::Write;

const WORK: &str = "the limit of about 6 seconds of work";
const MEMORY: &str = "the limit of 750 MB of memory";
const PAGE: &str = r#"width="100%" height="100%""#;

fn svg(shapes: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="800" height="400">{shapes}<rect id="com1-seg1" width="9" height="9"/></svg>"#
    )
}

fn repeated(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect()
}

fn picture(kind: &str, data: &[u8]) -> String {
    let data = base64::engine::general_purpose::STANDARD.encode(data);
    format!(r#"<image id="photo" {PAGE} href="data:image/{kind};base64,{data}"/>"#)
}

#[track_caller]
fn assert_text_refused(text: &str, words: &[&str]) {
    let message = Drawing::parse(text, Chip::Hd66726).unwrap_err().message;
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

#[track_caller]
fn assert_refused(shapes: &str, words: &[&str]) {
    assert_text_refused(&svg(shapes), words);
}

#[track_caller]
fn drawn(shapes: &str) -> Drawing {
    Drawing::parse(&svg(shapes), Chip::Hd66726).unwrap()
}

#[test]
fn a_refusal_names_the_cause_the_limit_and_the_cure() {
    for (text, words) in [
        (
            include_str!("cases/pattern.svg"),
            ["patterns, above all `p`", MEMORY, "smaller or simpler tile"],
        ),
        (include_str!("cases/dilate.svg"), ["filters, above all `f`", WORK, "radius"]),
        (include_str!("cases/turbulence.svg"), ["filters, above all `f`", WORK, "octaves"]),
        (
            include_str!("cases/overlapping-dots.svg"),
            ["dots, above all `com1-seg0`", WORK, "overlap"],
        ),
    ] {
        assert_text_refused(text, &words);
    }
}

#[test]
fn a_filter_counts_its_region_and_each_primitive() {
    let kernel = format!(r#"<feConvolveMatrix order="60" kernelMatrix="{}"/>"#, "1 ".repeat(3600));
    let huge = r#"x="-9" y="-9" width="19" height="19""#;
    for (region, primitives, limit) in [
        ("", kernel, WORK),
        ("", "<feFlood/>".repeat(1000), MEMORY),
        (huge, r#"<feGaussianBlur stdDeviation="1"/>"#.repeat(2), WORK),
    ] {
        let shapes = format!(
            r#"<filter id="f" {region}>{primitives}</filter><rect {PAGE} filter="url(#f)"/>"#
        );
        assert_refused(&shapes, &["filters, above all `f`", limit]);
    }
    // This filter has no id of its own.
    let blurs = format!(r#"<g id="bezel" filter="{}"><rect {PAGE}/></g>"#, "blur(1) ".repeat(99));
    assert_refused(&blurs, &["filters, above all `bezel`", WORK]);
}

#[test]
fn a_costly_pattern_is_found_wherever_it_is_drawn() {
    let tile = r#"<pattern id="p" patternUnits="userSpaceOnUse" width="50" height="50" patternTransform="scale(999)"><rect width="9" height="9"/></pattern>"#;
    let shape = format!(r#"<rect id="shape" {PAGE} fill="url(#p)"/>"#);
    for shapes in [
        format!(r#"<mask id="m">{shape}</mask><rect {PAGE} mask="url(#m)"/>"#),
        format!(
            r##"<defs>{shape}</defs><filter id="f"><feImage href="#shape"/></filter><rect {PAGE} filter="url(#f)"/>"##
        ),
        format!(
            r#"<pattern id="outer" width="1" height="1">{shape}</pattern><rect {PAGE} stroke="url(#outer)"/>"#
        ),
        picture("svg+xml", svg(&format!("{tile}{shape}")).as_bytes()),
    ] {
        assert_refused(&format!("{tile}{shapes}"), &["patterns", MEMORY]);
    }
    drawn(&format!(r#"{tile}<g display="none">{shape}</g>"#));
}

#[test]
fn a_picture_is_judged_by_the_size_that_it_claims() {
    let png = b"\x89PNG\r\n\x1A\n\0\0\0\x0DIHDR\0\0\xC0\0\0\0\xC0\0\x08\x06\0\0\0";
    let jpeg = b"\xFF\xD8\xFF\xC0\0\x0B\x08\x3F\0\x3F\0\x01\x01\x11\0";
    // These two have a frame that is larger than the picture.
    let gif =
        b"GIF89a\x09\0\x09\0\x80\0\0\0\0\0\0\0\0,\0\0\0\0\xFF\xFF\xFF\xFF\0\x02\x02\x44\x01\0;";
    let webp = b"RIFF\x28\0\0\0WEBPVP8X\x0A\0\0\0\0\0\0\0\x08\0\0\x08\0\0VP8 \x0A\0\0\0\0\0\0\x9D\x01\x2A\xFF\x3F\xFF\x3F";
    for (kind, data) in [("png", &png[..]), ("jpeg", jpeg), ("gif", gif), ("webp", webp)] {
        assert_refused(&picture(kind, data), &["pictures, above all `photo`", MEMORY]);
    }
    let twelve_megapixels =
        b"\x89PNG\r\n\x1A\n\0\0\0\x0DIHDR\0\0\x0F\xA0\0\0\x0B\xB8\x08\x06\0\0\0";
    drawn(&picture("png", twelve_megapixels));
    assert_refused(&picture("png", twelve_megapixels).repeat(30), &["pictures", WORK]);
}

#[test]
fn a_compressed_picture_is_left_out() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packer.write_all(include_bytes!("cases/pattern.svg")).unwrap();
    assert!(drawn(&picture("svg+xml", &packer.finish().unwrap())).face == drawn("").face);
}

#[test]
fn many_small_costs_add_up() {
    let translucent = format!(r#"<rect {PAGE} fill-opacity=".1"/>"#);
    assert_refused(&translucent.repeat(5000), &["shapes", WORK]);
    let huge = r#"<rect x="-2000" y="-2000" width="5000" height="5000"/>"#;
    let layers = format!("{}{huge}{}", r#"<g opacity=".9">"#.repeat(90), "</g>".repeat(90));
    assert_refused(&layers, &["translucent groups", MEMORY]);
}

#[test]
fn a_path_counts_its_dashes_its_crossings_and_its_arcs() {
    let dashes = r#"<path id="rule" d="M0 200H800" stroke="red" stroke-width="400" stroke-linecap="round" stroke-dasharray=".01"/>"#;
    assert_refused(dashes, &["dashes, above all `rule`", WORK]);
    let knot = repeated(100_000, |n| format!(" {} {}", n * 7 % 11, n * 5 % 13));
    assert_refused(&format!(r#"<path id="knot" d="M{knot}"/>"#), &["`knot`", WORK]);
    assert_refused(r#"<path id="arc" d="M0 0A1e99 1e99 0 1 0 1e90 1"/>"#, &["`arc`", "limit"]);
}

#[test]
fn a_curve_too_large_for_the_renderers_numbers_is_refused() {
    let magnified = r#"<circle id="ring" r="200" fill="none" stroke="red" stroke-width="250" transform="scale(1e9 1)"/>"#;
    assert_refused(magnified, &["`ring`", MEMORY]);
    let far = r#"<g opacity=".5"><circle id="far" cx="1e9" r="2e6" stroke="red" stroke-width="3e6"/></g>"#;
    assert_refused(far, &["`far`", MEMORY]);
    assert_refused(
        r#"<path id="long" d="M0 0C9e9 9 9 9e9 500 300"/>"#,
        &["`long`", "10000000 pixels"],
    );
    let background = drawn(r#"<rect x="-1e8" y="-1e8" width="2e8" height="2e8" fill="red"/>"#);
    assert_eq!(background.face.pixels()[99].clear, [255, 0, 0]);
}

/// Nine elements, each of which `holds` ten links to the one before.
fn tower(holds: impl Fn(usize, String) -> String, link: &str) -> String {
    let floors = repeated(9, |n| holds(n + 1, link.replace('@', &format!("a{n}")).repeat(10)));
    format!(
        r#"<defs>{}{floors}</defs>{}"#,
        holds(0, r#"<rect width="9" height="9"/>"#.into()),
        link.replace('@', "a9")
    )
}

#[test]
fn links_that_multiply_are_refused_before_they_are_followed() {
    for (tag, link, cause) in [
        ("g", r##"<use href="#@"/>"##, "clones"),
        ("marker", r#"<path d="M0 0H1V1H2" style="marker:url(#@)"/>"#, "markers"),
        ("mask", r#"<rect width="9" height="9" mask="url(#@)"/>"#, "masks"),
        ("pattern", r#"<g fill="url('#@')"><rect width="9" height="9"/></g>"#, "patterns"),
    ] {
        let shapes = tower(
            |n, links| format!(r#"<{tag} id="a{n}" width="1" height="1">{links}</{tag}>"#),
            link,
        );
        assert_refused(&shapes, &[cause, "limit"]);
        assert_refused(&picture("svg+xml", svg(&shapes).as_bytes()), &[cause, "limit"]);
    }
    let rules = repeated(10, |n| format!(".a{n} {{ marker-mid: url(#a{n}) }}"));
    let markers = tower(
        |n, links| format!(r#"<marker id="a{n}">{links}</marker>"#),
        r#"<path class="@" d="M0 0H1V1"/>"#,
    );
    assert_refused(&format!("<style>{rules}</style>{markers}"), &["markers", "limit"]);
}

#[test]
fn a_chain_of_links_has_a_depth_whatever_the_callers_stack_and_a_loop_is_drawn() {
    let chain = |count| {
        let shape = |n| format!(r#"<rect width="9" height="9" fill="white" mask="url(#m{n})"/>"#);
        repeated(count, |n| format!(r#"<mask id="m{n}">{}</mask>"#, shape(n + 1))) + &shape(0)
    };
    assert_refused(&chain(9000), &["1024 levels"]);
    let small = std::thread::Builder::new().stack_size(128 << 10);
    small.spawn(move || drawn(&chain(400))).unwrap().join().unwrap();
    drawn(r##"<g id="a"><use href="#a"/></g><use id="b" href="#c"/><use id="c" href="#b"/>"##);
}

#[test]
fn entities_styles_and_text_are_judged_before_they_are_parsed() {
    let entities = |uses| {
        let (long, many) = ("x".repeat(9000), "&long;".repeat(200));
        let shapes = svg(&format!("<desc>{}</desc>", "&many;".repeat(uses)));
        format!(r#"<!DOCTYPE svg [<!ENTITY long "{long}"><!ENTITY many '{many}'>]>{shapes}"#)
    };
    assert_text_refused(&entities(3000), &["XML", "entities", MEMORY]);
    Drawing::parse(&entities(1), Chip::Hd66726).unwrap();
    let selector = format!("<style>x {}{{ fill: red }}</style>", "g ".repeat(30));
    assert_refused(&(selector + &"<g>".repeat(90) + &"</g>".repeat(90)), &["styles", WORK]);
    let spans = format!(r#"<text id="label">{}</text>"#, "<tspan>ab</tspan>".repeat(9000));
    assert_refused(&spans, &["text, above all `label`", WORK]);
}

#[test]
fn a_dot_may_have_a_shape_of_its_own_and_the_bezel_a_shadow() {
    let dots = repeated(42 * 96, |n| {
        let (com, seg) = (n / 96, n % 96);
        let (x, y) = (16 + 8 * seg, 30 + 8 * com);
        format!(
            r#"<rect id="com{com}-seg{seg}-dot" x="{x}" y="{y}" width="7" height="7" rx="1" fill="url(#ink)"/>"#
        )
    });
    let drawing = drawn(&format!(
        r#"<linearGradient id="ink"><stop/><stop offset="1" stop-color="navy"/></linearGradient>
<rect {PAGE} fill="white" filter="drop-shadow(4 4 6 black)"/>{dots}"#
    ));
    assert_eq!(drawing.notes, [""; 0]);
}

#[test]
fn a_dot_shows_by_any_one_pixel_that_is_left_of_it() {
    let under = r#"<rect id="com0-seg0" x="100" width="99" height="99"/>"#;
    let over =
        |hole| format!(r#"<path id="com0-seg1" d="M100 0h99v99h-99z{hole}" fill-rule="evenodd"/>"#);
    assert_eq!(drawn(&format!("{under}{}", over("M150 50h1v1h-1z"))).notes, [""; 0]);
    assert!(drawn(&format!("{under}{}", over(""))).notes[0].starts_with("`com0-seg0` will never"));
}
