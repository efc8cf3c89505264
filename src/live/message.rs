//! What the terminal or the pipe has to pass on.

/// Something that the user is told.
pub enum Message {
    /// What was asked for, or news.
    Answer(String),
    Finding(String),
    /// A line that could not be done.
    Mistake(String),
    /// An expectation that was not met, or a chip that no longer answers.
    Failure(String),
}

impl Message {
    pub fn note(note: impl std::fmt::Display) -> Self {
        Message::Answer(format!("note: {note}"))
    }
}
