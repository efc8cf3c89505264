//! A drawing on the module, against the PNG that `run` makes of the same drawing.

use super::{Bench, tft};
use hd667xx_chips::Chip;
use hd667xx_drawing::Drawing;
use hd667xx_synth::{BoardFile, Build, Tft, TftController, synthesize};
use hd667xx_testbench::script::Script;
use hd667xx_testbench::{Design, playback};

fn with_drawing(chip: Chip, svg: &str) -> Build {
    let mut build = Build::new(chip);
    build.face = Some(Drawing::parse(svg, chip).unwrap().face);
    build.tft = Some(Tft::new(TftController::St7789));
    build
}

fn svg(shapes: impl IntoIterator<Item = String>) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="1000" height="800">{}</svg>"#,
        String::from_iter(shapes)
    )
}

/// Where a picture has ink, and the first and the last such place each way.
struct Ink {
    width: usize,
    is_ink: Vec<bool>,
}

impl Ink {
    fn bounds(&self) -> [[usize; 2]; 2] {
        let places = || (0..self.is_ink.len()).filter(|&index| self.is_ink[index]);
        let ends = |of: &dyn Fn(usize) -> usize| {
            [places().map(of).min().unwrap(), places().map(of).max().unwrap() + 1]
        };
        [ends(&|index| index % self.width), ends(&|index| index / self.width)]
    }

    /// The share of its ink that `other` has within one of the module's pixels, once both are the same size.
    fn share_in(&self, other: &Ink, module: &Ink) -> f64 {
        let (own, theirs, pixels) = (self.bounds(), other.bounds(), module.bounds());
        let near = |axis: usize, place: usize| {
            let length = |bounds: [[usize; 2]; 2]| (bounds[axis][1] - bounds[axis][0]) as f64;
            let middle = theirs[axis][0] as f64
                + (place as f64 + 0.5 - own[axis][0] as f64) * length(theirs) / length(own);
            let reach = length(theirs) / length(pixels);
            ((middle - reach) as usize).max(theirs[axis][0])
                ..((middle + reach) as usize + 1).min(theirs[axis][1])
        };
        let inked = Vec::from_iter((0..self.is_ink.len()).filter(|&index| self.is_ink[index]));
        let is_there = |&&index: &&usize| {
            near(1, index / self.width)
                .any(|y| near(0, index % self.width).any(|x| other.is_ink[y * other.width + x]))
        };
        inked.iter().filter(is_there).count() as f64 / inked.len() as f64
    }
}

fn in_png(build: &Build, text: &str) -> Ink {
    let (folder, face) = (tempfile::tempdir().unwrap(), build.face.clone().unwrap());
    let mut options = playback::Options::default();
    (options.face, options.pictures) = (Some(face.clone()), vec![folder.path().join("a.png")]);
    let script = Script::parse(text, &build.any_overrides()).unwrap();
    playback::run(&script, &Design::model(build.any_chip()), &options, &mut ()).unwrap();
    let file = std::io::BufReader::new(std::fs::File::open(&options.pictures[0]).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    let is_ink = bytes
        .chunks(3)
        .zip(face.pixels())
        .map(|(seen, pixel)| seen[1].abs_diff(pixel.clear[1]) > 60);
    Ink { width: face.size().0, is_ink: is_ink.collect() }
}

fn on_module(bench: &Bench) -> Ink {
    let green = |index: usize| bench.module.seen(index % 320, index / 320).unwrap()[1];
    Ink { width: 320, is_ink: (0..320 * 240).map(|index| green(index) < 48).collect() }
}

/// The text must light dots at the edges of the drawing, or at least the same in both.
#[track_caller]
fn assert_alike(chip: Chip, drawing: &str, text: &str) {
    let mut build = with_drawing(chip, drawing);
    build.clock_hz = 24e6;
    let png = in_png(&build, text);
    let mut bench = Bench::new(build, tft(TftController::St7789), text);
    bench.start();
    let module = on_module(&bench);
    let shares = [png.share_in(&module, &module), module.share_in(&png, &module)];
    assert!(shares.iter().all(|&share| share > 0.995), "{shares:?}");
    let aspect = |ink: &Ink| {
        ink.bounds().map(|[from, to]| (to - from) as f64).into_iter().reduce(|a, b| a / b).unwrap()
    };
    assert!((aspect(&module) / aspect(&png) - 1.0).abs() < 0.15);
    // The walk starts anew with each picture.
    bench.next_picture();
    assert!(on_module(&bench).is_ink == module.is_ink);
}

#[test]
fn the_pager_has_its_icons_and_its_text_where_the_png_has_them() {
    let text = format!(
        "at segram 0\n data {}\n at ddram 0\n text \"CH 7\"\n at ddram 4C\n text \"end.\"\n set NL=5 BT=2 AMP=1 D=1",
        "11 01 10 00 11 ".repeat(19)
    );
    assert_alike(Chip::Hd66726, hd667xx_drawing::demo(Chip::Hd66726).unwrap(), &text);
}

#[test]
#[ignore = "takes long"]
fn slow_so_has_the_meter_with_its_seven_segments() {
    let text = "set SB=1\n text \"Volts\"\n at ddram 2B\n text \"range\"\n at ddram 40\n data 55 AA FF 55 00 55 AA FF 55 55 AA 00 55 FF 55 55\n \
        at ddram 60\n data 55 55 00 55 FF 55 AA 55 55 00 55 55 55 FF 55 55\n set AMP=1 D=1";
    assert_alike(Chip::Hd66704, hd667xx_drawing::demo(Chip::Hd66704).unwrap(), text);
}

#[test]
#[ignore = "takes long"]
fn slow_and_a_drawing_that_is_turned_mirrored_and_stretched() {
    let shapes = [
        r#"<rect id="com16..1-seg47..0" width="500" height="190" transform="translate(300 50) rotate(90)"/>"#,
        r#"<rect id="com17..24-seg0..11" x="400" y="400" width="260" height="150"/>"#,
        r#"<circle id="com0-seg1" cx="700" cy="200" r="130"/><path id="com25-seg71" d="M50 700V670L900 600V630Z"/>"#,
    ];
    let text = "at segram 0\n fill segram 11\n at ddram 0\n text \"Turned\"\n at ddram 10\n text \"a bit\"\n at ddram 20\n text \"Ok\"\n set NL=3 BT=1 AMP=1 D=1";
    assert_alike(Chip::Hd66724, &svg(shapes.map(String::from)), text);
}

#[test]
#[ignore = "takes long"]
fn slow_and_lines_that_are_thinner_than_a_pixel() {
    let shapes = [
        r#"<rect id="com0-seg0" x="20.5" y="20.5" width="950" height="400" fill="none" stroke="black"/>"#,
        r#"<path id="com0-seg1" d="M60 80L900 130M70 380L400 160" stroke="black" stroke-width="1.2"/>"#,
        r#"<circle id="com0-seg2" cx="700" cy="280" r="100" fill="none" stroke="black"/>"#,
        r#"<path id="com0-seg3" d="M100 200h60v60h-60zM160 230h80v1h-80z"/>"#,
    ];
    assert_alike(
        Chip::Hd66724,
        &svg(shapes.map(String::from)),
        "fill segram 11\n set NL=0 BS=7 BT=1 AMP=1 D=1",
    );
}

#[test]
fn a_thin_outline_is_unbroken_however_near_another_dot_is() {
    // The drawing is 3.1 times the module, so each stroke is about 0.4 of a pixel, and each at another place within it.
    let battery = |number: u32| {
        let (x, y, gap) = (
            f64::from(number) * 162.3 + 3.0,
            f64::from(number) * 1.1 + 3.0,
            4.0 + f64::from(number),
        );
        format!(
            r#"<rect id="com0-seg{number}" x="{x}" y="{y}" width="150" height="70" fill="none" stroke="black" stroke-width="1.2"/>
            <rect id="com25-seg{number}" x="{}" y="{}" width="{}" height="{}"/>"#,
            x + gap,
            y + gap,
            150.0 - 2.0 * gap,
            70.0 - 2.0 * gap
        )
    };
    let mut build = with_drawing(Chip::Hd66724, &svg((0..6).map(battery)));
    build.clock_hz = 12e6;
    let mut bench = Bench::new(build, tft(TftController::St7789), "fill segram 01\n set NL=0 D=1");
    bench.start();
    let ink = on_module(&bench);
    let [across, down] = ink.bounds();
    // A cut through the middle meets twelve sides, and a cut down through a box meets two.
    let meets = |pixels: &mut dyn Iterator<Item = usize>| {
        Vec::from_iter(pixels.map(|at| ink.is_ink[at]))
            .chunk_by(|a, b| a == b)
            .filter(|run| run[0])
            .count()
    };
    assert!((down[0] + 5..down[1] - 5).all(|y| meets(&mut (0..320).map(|x| y * 320 + x)) == 12));
    let whole = (across[0]..across[1]).filter(|x| meets(&mut (0..240).map(|y| y * 320 + x)) == 2);
    assert!(whole.count() >= 6 * 46);
}

#[test]
fn a_matrix_is_whole_pixels_with_clean_edges() {
    let shapes = [
        r#"<rect id="com1..24-seg0..71" x="66" y="380" width="576" height="192"/>"#,
        r#"<circle id="com0-seg0" cx="41" cy="333" r="20"/>"#,
    ];
    for zoom in [1, 2] {
        let (mut build, mut module) = (
            with_drawing(Chip::Hd66724, &svg(shapes.map(String::from))),
            tft(TftController::St7789),
        );
        (build.clock_hz, module.zoom) = (12e6, Some(zoom));
        let mut bench =
            Bench::new(build, module, "fill segram 00\n fill cgram FF\n set GR=1 NL=3 D=1");
        bench.start();
        let ink = on_module(&bench);
        assert_eq!(ink.bounds().map(|[from, to]| to - from), [72 * zoom, 24 * zoom]);
        assert_eq!(ink.is_ink.iter().filter(|&&is_ink| is_ink).count(), 72 * 24 * zoom * zoom);
    }
}

#[test]
fn a_gray_shape_is_steady_and_a_blinking_one_blinks() {
    let square = |(place, name)| {
        format!(r#"<rect id="{name}" x="{}" width="300" height="20"/>"#, 320 * place)
    };
    let mut build = with_drawing(
        Chip::Hd66724,
        &svg(["com0-seg0", "com25-seg3", "com0-seg1"].into_iter().enumerate().map(square)),
    );
    (build.clock_hz, build.oscillator_hz) = (12e6, 120e3);
    let mut black = Tft::new(TftController::St7789);
    (black.ink, black.paper) = ([0; 3], [0xFF; 3]);
    // Table 13: code 2 is 11 frames of 32, and F is 23.
    let mut bench =
        Bench::new(build, black, "fill segram 00\n at segram 0\n data 02 08 00 F0\n set NL=0 D=1");
    bench.start();
    let mut blinks = Vec::new();
    for _ in 0..20 {
        bench.next_picture();
        let [light, dark, blinking] =
            [50, 160, 270].map(|x| u32::from(bench.module.seen(x, 120).unwrap()[1]));
        assert_eq!([light, dark], [11, 23].map(|level| 255 * (32 - level) / 32 / 4));
        blinks.push(blinking);
    }
    assert!(blinks.contains(&0) && blinks.contains(&63), "{blinks:?}");
}

#[test]
fn what_does_not_fit_is_refused_with_what_to_simplify() {
    let refusal = |shapes: Vec<String>| {
        with_drawing(Chip::Hd66741, &svg(shapes)).notes().unwrap_err().message
    };
    let scattered = (0..4000).map(|dot| {
        let (x, y) = (dot % 80 * 12 + dot * 7 % 5, dot / 80 * 15 + dot * 11 % 7);
        format!(
            r#"<circle id="com{}-seg{}" cx="{}" cy="{}" r="4"/>"#,
            dot * 37 % 80,
            dot / 80,
            x + 9,
            y + 9
        )
    });
    assert!(refusal(scattered.collect()).contains("and the logic holds 3072; use fewer shapes"));
    let fine = r#"<rect id="com0..7-seg0..127" width="300" height="19"/><rect id="com9-seg0" x="950" y="750" width="40" height="40"/>"#;
    assert!(refusal(vec![fine.into()]).contains("smaller than a pixel; draw them larger"));
    let speck = r#"<rect id="com0-seg0" width="1000" height="800"/><rect id="com3-seg4" x="501" y="401" width="1" height="1"/>"#;
    assert!(refusal(vec![speck.into()]).contains("would get none, such as com3-seg4"));
}

#[test]
fn both_demo_drawings_get_20_pictures_a_second_on_either_module() {
    for (chip, controller) in [Chip::Hd66726, Chip::Hd66704]
        .into_iter()
        .flat_map(|chip| TftController::ALL.map(|one| (chip, one)))
    {
        let mut build = with_drawing(chip, hd667xx_drawing::demo(chip).unwrap());
        build.tft = Some(Tft::new(controller));
        let words = build.describe_port().unwrap();
        let rate: f64 =
            words.split("which gives ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        assert!(rate >= 20.0 && words.contains("with a drawing"), "{words}");
    }
}

fn fits_a_cu_with_its_demo(chip: Chip) {
    let mut build = with_drawing(chip, hd667xx_drawing::demo(chip).unwrap());
    build.demo = Some(build.built_in_demo().unwrap());
    let (board, folder) = (BoardFile::find("cu").unwrap(), tempfile::tempdir().unwrap());
    let size = synthesize(&build, board, folder.path(), &[1, 2, 3, 4, 5], |_| {}).unwrap();
    assert!(size.fmax_mhz >= 100.0 && size.brams <= 32);
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40 and icepack"]
fn slow_the_pager_fits_a_cu() {
    fits_a_cu_with_its_demo(Chip::Hd66726);
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40 and icepack"]
fn slow_so_does_the_meter() {
    fits_a_cu_with_its_demo(Chip::Hd66704);
}
