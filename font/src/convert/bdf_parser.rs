//! Parses the parts of a BDF font that say which dots a character has.

use super::Error;

/// Far beyond any real font, and small enough that sums of coordinates cannot overflow.
const MAX_COORDINATE: u32 = 4096;

#[derive(Default)]
pub struct Font<'a> {
    /// Registry and encoding in upper case, as in `ISO8859-1`.
    pub charset: Option<String>,
    pub bounds: Option<Bounds>,
    pub ascent: Option<i32>,
    pub descent: Option<i32>,
    pub glyphs: Vec<Glyph<'a>>,
}

/// A box whose bottom left dot is at `x`, `y`. Y runs upwards, and 0 sits on the baseline.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub width: i32,
    pub height: i32,
    pub x: i32,
    pub y: i32,
}

pub struct Glyph<'a> {
    pub line: usize,
    pub name: &'a str,
    pub encoding: Option<u32>,
    bounds: Bounds,
    /// Hexadecimal digits, left unpacked so that memory follows the file and not its claims.
    rows: Vec<&'a str>,
}

impl Glyph<'_> {
    /// The x and y of each lit dot.
    pub fn ink(&self) -> impl Iterator<Item = (i32, i32)> {
        let Bounds { width, height, x, y } = self.bounds;
        self.rows.iter().zip(1..).flat_map(move |(digits, row)| {
            let nibbles = digits.chars().filter_map(|digit| digit.to_digit(16));
            let dots = nibbles.flat_map(|nibble| [8, 4, 2, 1].map(|bit| nibble & bit != 0));
            dots.zip(0..width)
                .filter_map(move |(lit, column)| lit.then_some((x + column, y + height - row)))
        })
    }
}

struct Line<'a> {
    number: usize,
    keyword: &'a str,
    rest: &'a str,
}

pub fn parse(text: &str) -> Result<Font<'_>, Error> {
    let text = text.trim_start_matches('\u{FEFF}');
    let mut lines = text.lines().map(str::trim).zip(1..).filter_map(|(text, number)| {
        let (keyword, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        (!matches!(keyword, "" | "COMMENT")).then_some(Line { number, keyword, rest: rest.trim() })
    });
    let first = lines.next();
    if first.as_ref().is_none_or(|line| line.keyword != "STARTFONT") {
        return Err(Error::at(
            first.map_or(1, |line| line.number),
            "this is not a BDF font, which starts with STARTFONT; export the font as BDF",
        ));
    }

    let mut font = Font::default();
    let (mut registry, mut encoding) = (None, None);
    while let Some(line) = lines.next() {
        match line.keyword {
            // An X11 font name has 14 fields and ends with the charset. Properties override it.
            "FONT" if line.rest.matches('-').count() == 14 => {
                encoding = encoding.or(line.rest.rsplit('-').next());
                registry = registry.or(line.rest.rsplit('-').nth(1));
            }
            "CHARSET_REGISTRY" => registry = Some(line.rest),
            "CHARSET_ENCODING" => encoding = Some(line.rest),
            "FONTBOUNDINGBOX" => font.bounds = Some(line.bounds()?),
            "FONT_ASCENT" => font.ascent = Some(line.coordinates::<1>()?[0]),
            "FONT_DESCENT" => font.descent = Some(line.coordinates::<1>()?[0]),
            "SIZE" if line.rest.split_whitespace().nth(3).is_some_and(|depth| depth != "1") => {
                return Err(
                    line.error("the font has shades of grey; export it with 1 bit per pixel")
                );
            }
            "STARTCHAR" => font.glyphs.push(parse_glyph(&line, &mut lines, font.bounds)?),
            "ENCODING" | "BBX" | "BITMAP" | "ENDCHAR" => {
                return Err(line.error(format!(
                    "{} is outside a glyph; add the missing STARTCHAR",
                    line.keyword
                )));
            }
            "ENDFONT" => {
                font.charset = charset(registry.unwrap_or(""), encoding.unwrap_or("1"));
                return Ok(font);
            }
            _ => {}
        }
    }
    Err(Error::at(
        text.lines().count(),
        "the file ends without ENDFONT; it may be cut short, so copy it again",
    ))
}

fn charset(registry: &str, encoding: &str) -> Option<String> {
    let [registry, encoding] = [registry, encoding].map(|value| value.trim_matches('"'));
    (!registry.is_empty()).then(|| format!("{registry}-{encoding}").to_ascii_uppercase())
}

fn parse_glyph<'a>(
    start: &Line<'a>,
    lines: &mut impl Iterator<Item = Line<'a>>,
    mut bounds: Option<Bounds>,
) -> Result<Glyph<'a>, Error> {
    let name = start.rest;
    let fail = |problem: &str| start.error(format!("glyph `{name:.40}` {problem}"));
    let mut encoding = None;
    let mut in_bitmap = false;
    let mut rows = Vec::new();
    loop {
        let line = lines
            .next()
            .ok_or_else(|| fail("has no ENDCHAR; the file may be cut short, so copy it again"))?;
        match line.keyword {
            "ENDCHAR" => break,
            "STARTCHAR" | "ENDFONT" => {
                return Err(fail("has no ENDCHAR; add one after its bitmap"));
            }
            _ if in_bitmap => rows.push(line),
            "ENCODING" => encoding = Some(line.encoding()?),
            "BBX" => bounds = Some(line.bounds()?),
            "BITMAP" => in_bitmap = true,
            _ => {}
        }
    }
    let encoding =
        encoding.ok_or_else(|| fail("has no ENCODING; add one, or -1 to leave it out"))?;
    let bounds = bounds.ok_or_else(|| fail("has no BBX; add its width, height and offsets"))?;
    // Rows of no dots are empty lines, which have been dropped.
    if bounds.width > 0 && rows.len() != bounds.height as usize {
        return Err(fail(&format!(
            "has {} BITMAP rows but a BBX height of {}; make them agree",
            rows.len(),
            bounds.height
        )));
    }
    let rows = rows.iter().map(|row| row.bitmap_row(bounds.width)).collect::<Result<_, _>>()?;
    Ok(Glyph { line: start.number, name, encoding, bounds, rows })
}

impl<'a> Line<'a> {
    fn error(&self, message: impl Into<String>) -> Error {
        Error::at(self.number, message)
    }

    fn coordinates<const N: usize>(&self) -> Result<[i32; N], Error> {
        let number = |word: &str| {
            let value: i32 = word.trim_matches('"').parse().ok()?;
            (value.unsigned_abs() <= MAX_COORDINATE).then_some(value)
        };
        let numbers: Option<Vec<_>> = self.rest.split_whitespace().map(number).collect();
        numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| {
            let plural = if N == 1 { "" } else { "s" };
            self.error(format!(
                "{} is `{:.40}`; give it {N} whole number{plural} within ±{MAX_COORDINATE}",
                self.keyword, self.rest
            ))
        })
    }

    fn bounds(&self) -> Result<Bounds, Error> {
        let [width, height, x, y] = self.coordinates()?;
        if width < 0 || height < 0 {
            return Err(self.error(format!(
                "{} has a negative size; the order is width, height, x, y",
                self.keyword
            )));
        }
        Ok(Bounds { width, height, x, y })
    }

    /// `None` for a glyph that is not encoded.
    fn encoding(&self) -> Result<Option<u32>, Error> {
        let number = self.rest.split_whitespace().next().and_then(|word| word.parse::<i64>().ok());
        number.map(|number| number.try_into().ok()).ok_or_else(|| {
            self.error(format!("ENCODING is `{:.40}`; give it a decimal number", self.rest))
        })
    }

    fn bitmap_row(&self, width: i32) -> Result<&'a str, Error> {
        let digits = self.keyword;
        if !self.rest.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            return Err(self.error("this BITMAP row is not hexadecimal; write it as in `F8`"));
        }
        if digits.len() * 4 < width as usize {
            return Err(self.error(format!(
                "this BITMAP row is too short for {width} dots; pad it with zeros"
            )));
        }
        Ok(digits)
    }
}
