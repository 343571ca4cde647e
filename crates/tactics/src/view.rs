//! Goals as text, for display.

/// `name: text`. A long text has several lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct GoalView {
    /// Each with its type. Neighbours of one type share a line.
    pub variables: Vec<Line>,
    /// Local definitions, shown as `name := text`.
    pub definitions: Vec<Line>,
    pub pure: Vec<Line>,
    pub persistent: Vec<Line>,
    pub resources: Vec<Line>,
    pub target: String,
}

impl std::fmt::Display for GoalView {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "⊢ {}", self.target)
    }
}
