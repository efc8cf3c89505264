//! What it costs to lay out a text and turn it into outlines.

use resvg::usvg::roxmltree::Node;

/// Characters that are shaped together. A place of its own starts a new chunk.
#[derive(Default)]
struct Chunk {
    characters: f64,
    spans: f64,
}

impl Chunk {
    /// The whole is shaped for each span, and searched for each character.
    fn work(&self) -> f64 {
        self.characters * (5000.0 + 500.0 * self.spans + 3.0 * self.characters)
            + 20_000.0 * self.spans
    }
}

pub struct Text {
    pub characters: f64,
    pub work: f64,
}

impl Text {
    /// `quoted` gives the characters that a `tref` stands for.
    pub fn of<'a>(text: Node<'a, 'a>, mut quoted: impl FnMut(Node<'a, 'a>) -> usize) -> Self {
        let (mut whole, mut chunk) = (Text { characters: 0.0, work: 0.0 }, Chunk::default());
        for node in text.descendants() {
            let characters = match node.text().filter(|_| node.is_text()) {
                // Indentation comes to one space.
                Some(text) => {
                    1 + text
                        .split_ascii_whitespace()
                        .map(|word| word.chars().count() + 1)
                        .sum::<usize>()
                        .max(text.len() / 8)
                }
                None if node.has_tag_name("tref") => quoted(node),
                None => 0,
            } as f64;
            if node.has_children() && (node.has_attribute("x") || node.has_attribute("y")) {
                whole.work += std::mem::take(&mut chunk).work();
            }
            chunk.spans += characters.min(1.0);
            chunk.characters += characters;
            whole.characters += characters;
        }
        whole.work += chunk.work();
        whole
    }
}
