//! Reads a design's declarations out of Verilator's syntax tree.
//!
//! Older versions write that as XML, and newer ones as JSON. The XML is put into the JSON's words.

use super::library::VERILATOR;
use crate::Error;
use crate::circuit::cache::{Recipe, read_product};
use crate::circuit::shape::{Bounds, Shape};
use crate::circuit::verilog::Sources;
use crate::circuit::verilog::declared::{Declared, Direction, Kind, words};
use crate::circuit::verilog::prepared::Prepared;
use crate::circuit::verilog::wrapper::{WRAPPER, unwired};
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

const FIRST_WITH_JSON: f64 = 5.030;
/// Both parsers recurse, and a chain of `else if` is as deep as it is long.
const STACK: usize = 256 << 20;

/// The trees that this process has read, by their files. A core's takes a second in a debug build.
static KNOWN: Mutex<BTreeMap<PathBuf, Vec<Declared>>> = Mutex::new(BTreeMap::new());

fn from_xml(element: roxmltree::Node) -> Value {
    let attribute = |name: &str| element.attribute(name);
    let is_set = |name: &str| attribute(name) == Some("true");
    let kind = element.tag_name().name().replace("instance", "cell").to_uppercase();
    let is_module = kind == "MODULE" || kind == "IFACE";
    let mut node = json!({
        "type": kind,
        "name": attribute("name"),
        "keyword": attribute("name"),
        "origName": attribute("origName"),
        "addr": if is_module { attribute("name") } else { attribute("id") },
        "modp": attribute("defName"),
        "dtypep": attribute("dtype_id"),
        "refDTypep": attribute("sub_dtype_id"),
        "direction": attribute("dir").map(str::to_uppercase),
        "isParam": is_set("param") || is_set("localparam"),
        "range": attribute("left").zip(attribute("right")).map(|(left, right)| format!("{left}:{right}")),
    });
    // What has a type is an expression or an assignment, but for a variable and the constants here.
    let has_constants = kind == "VAR" || kind == "RANGE";
    let is_wanted = |child: &roxmltree::Node| {
        child.is_element()
            && (has_constants || child.has_tag_name("var") || !child.has_attribute("dtype_id"))
    };
    // `json!` would copy them at each level.
    node["nodes"] = element.children().filter(is_wanted).map(from_xml).collect();
    node
}

fn text<'a>(node: &'a Value, key: &str) -> &'a str {
    node[key].as_str().unwrap_or_default()
}

fn children(node: &Value) -> impl Iterator<Item = &Value> {
    node.as_object()
        .into_iter()
        .flat_map(|fields| fields.values())
        .filter_map(Value::as_array)
        .flatten()
}

fn of_type<'a>(node: &'a Value, kind: &str) -> impl Iterator<Item = &'a Value> {
    children(node).filter(move |child| child["type"] == kind)
}

/// The words of a constant such as `32'sh1f`.
fn constant(node: &Value, width: usize) -> Option<Vec<u64>> {
    words(
        text(node, "name").split_once('\'')?.1.trim_start_matches('s').strip_prefix('h')?,
        16,
        width,
    )
}

/// The bounds of an array, be it of bits or of instances.
fn range(node: &Value) -> Option<Bounds> {
    // In the JSON, `leftp` comes before `rightp` by the alphabet too.
    let mut ends = children(of_type(node, "RANGE").next()?)
        .map(|end| Some(i64::from(constant(end, 32)?[0] as i32)));
    Some(Bounds { left: ends.next()??, right: ends.next()?? })
}

#[derive(Default)]
struct Tree<'a> {
    /// The modules and the types, by their addresses.
    nodes: HashMap<&'a str, &'a Value>,
    declared: Vec<Declared>,
}

impl<'a> Tree<'a> {
    fn index(&mut self, node: &'a Value) {
        self.nodes.insert(text(node, "addr"), node);
        children(node).for_each(|child| self.index(child));
    }

    /// The shape of the type that `node` refers to, if it is made of bits.
    fn shape(&self, node: &Value, key: &str) -> Option<Shape> {
        let kind = *self.nodes.get(node[key].as_str()?)?;
        let inner = || self.shape(kind, "refDTypep");
        let members = || {
            of_type(kind, "MEMBERDTYPE")
                .map(|member| Some(self.shape(member, "refDTypep")?.width()))
        };
        match text(kind, "type") {
            "BASICDTYPE" => {
                let bits = "logic bit byte shortint int integer longint time LOGIC_IMPLICIT";
                bits.split(' ').find(|&keyword| kind["keyword"] == keyword)?;
                let (left, right) = text(kind, "range").split_once(':').unwrap_or(("0", "0"));
                let bounds = Bounds { left: left.parse().ok()?, right: right.parse().ok()? };
                Some(Shape { unpacked: Vec::new(), packed: vec![bounds] })
            }
            "PACKARRAYDTYPE" | "UNPACKARRAYDTYPE" => {
                let (mut shape, is_packed) = (inner()?, kind["type"] == "PACKARRAYDTYPE");
                if is_packed { &mut shape.packed } else { &mut shape.unpacked }
                    .insert(0, range(kind)?);
                Some(shape)
            }
            "STRUCTDTYPE" | "UNIONDTYPE"
                if kind["isFourstate"].is_boolean() && kind["packed"] != true =>
            {
                None
            }
            "STRUCTDTYPE" => Some(Shape::vector(members().sum::<Option<_>>()?)),
            "UNIONDTYPE" => Some(Shape::vector(members().next()??)),
            "ENUMDTYPE" | "REFDTYPE" | "CONSTDTYPE" => inner(),
            _ => None,
        }
    }

    fn variable(&self, node: &Value, outer: &Declared) -> Declared {
        let shape = self.shape(node, "dtypep");
        let kind = match &shape {
            Some(shape) if node["isParam"] == true => {
                let value =
                    of_type(node, "CONST").next().and_then(|value| constant(value, shape.width()));
                value.map_or(Kind::Other, Kind::Parameter)
            }
            Some(_) if node["varType"] != "GENVAR" => Kind::Bits,
            _ => Kind::Other,
        };
        let direction = match text(node, "direction") {
            "INPUT" => Some(Direction::In),
            "OUTPUT" => Some(Direction::Out),
            "INOUT" => Some(Direction::InOut),
            _ => None,
        };
        let name = format!("{}{}", outer.name, text(node, "name"));
        Declared {
            name,
            direction,
            kind,
            shape: shape.unwrap_or(Shape::vector(1)),
            ..outer.clone()
        }
    }

    fn is_interface(&self, cell: &Value) -> bool {
        self.nodes.get(text(cell, "modp")).is_some_and(|module| module["type"] == "IFACE")
    }

    /// Adds what the module of the instance `cell` declares.
    fn enter(&mut self, cell: &Value, prefix: String) {
        let Some(&module) = self.nodes.get(text(cell, "modp")) else { return };
        let name = module["origName"].as_str().unwrap_or(text(module, "name"));
        let (kind, shape) = (Kind::Other, Shape::vector(1));
        self.walk(
            module,
            &Declared {
                prefix,
                module: name.into(),
                name: String::new(),
                direction: None,
                kind,
                shape,
            },
        );
    }

    /// `outer` has what the declarations in `block` begin with.
    fn walk(&mut self, block: &Value, outer: &Declared) {
        for node in children(block) {
            let name = text(node, "name");
            match text(node, "type") {
                // Verilator has variables of its own.
                "VAR" if name.starts_with("__V") => {}
                "VAR" => self.declared.push(self.variable(node, outer)),
                // Verilator 5.006 mixes up the elements of an array of interfaces. Only the XML has `nodes`.
                "CELL"
                    if range(node).is_some()
                        && node["nodes"].is_array()
                        && self.is_interface(node) => {}
                "CELL" => {
                    let shape = Shape { unpacked: Vec::from_iter(range(node)), packed: Vec::new() };
                    for element in 0..shape.elements() {
                        self.enter(
                            node,
                            format!("{}{name}{}.", outer.path(), shape.indices(element)),
                        );
                    }
                }
                "FUNC" | "TASK" | "CLASS" => {}
                "BEGIN" | "GENBLOCK" if !name.is_empty() => {
                    self.walk(
                        node,
                        &Declared { name: format!("{}{name}.", outer.name), ..outer.clone() },
                    );
                }
                _ => self.walk(node, outer),
            }
        }
    }
}

fn read(written: &str, is_json: bool) -> Option<Vec<Declared>> {
    let root = if is_json {
        let mut parser = serde_json::Deserializer::from_str(written);
        parser.disable_recursion_limit();
        parser.into_iter().next()?.ok()?
    } else {
        from_xml(roxmltree::Document::parse(written).ok()?.root_element())
    };
    let mut tree = Tree::default();
    tree.index(&root);
    let wrapper =
        *tree.nodes.values().find(|node| node["type"] == "MODULE" && node["name"] == WRAPPER)?;
    tree.enter(of_type(wrapper, "CELL").next()?, String::new());
    // These are from our edits.
    tree.declared.retain(|one| !one.name.contains("hd667xx_"));
    Some(tree.declared)
}

/// Such as 5.006. One that cannot be read counts as new.
pub fn version() -> Result<f64, Error> {
    let number = VERILATOR.version()?.split(' ').nth(1).and_then(|number| number.parse().ok());
    Ok(number.unwrap_or(f64::INFINITY))
}

pub fn declarations(sources: &Sources, prepared: &Prepared) -> Result<Vec<Declared>, Error> {
    let version = version()?;
    let is_json = version >= FIRST_WITH_JSON;
    let form = if is_json { "--json-only --json-only-output" } else { "--xml-only --xml-output" };
    let options = format!(
        "{form} tree --public-flat-rw --timing -Wno-fatal -Wno-lint -Wno-style --top-module {WRAPPER} wrapper.v design.v"
    );
    let recipe = Recipe {
        compiler: VERILATOR,
        arguments: &Vec::from_iter(options.split(' ').map(String::from).chain(sources.options())),
        files: &[("design.v", &prepared.text), ("wrapper.v", &unwired(sources, ""))],
        unseen: &prepared.unseen,
        product: "tree",
    };
    let file = recipe.build(|_| Ok(()))?;
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(declared) = known.get(&file) {
        return Ok(declared.clone());
    }
    let written = read_product(&file)?;
    let reader =
        std::thread::Builder::new().stack_size(STACK).spawn(move || read(&written, is_json));
    let declared = reader.ok().and_then(|reader| reader.join().ok()?);
    let declared = declared.ok_or_else(|| {
        Error::Failed(format!("cannot read the syntax tree that Verilator {version:.3} writes"))
    })?;
    Ok(known.entry(file).or_insert(declared).clone())
}
