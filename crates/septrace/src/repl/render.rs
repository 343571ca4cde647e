//! The session's replies as text.

use septrace_document::Finding;
use septrace_document::session::{GoalView, Line, Reply, SourceLine, StepView};
use unicode_width::UnicodeWidthStr;

use crate::output::{Paint, Style, Tally, count};

/// Puts `text` after `label`, with its later lines under its first.
fn beside(label: &str, paint: Paint, text: &str, style: Style) -> String {
    let indent = format!("\n{}", " ".repeat(style.text(label).width()));
    format!("{}{}\n", style.paint(paint, label), style.text(text).replace('\n', &indent))
}

fn goal(goal: &GoalView, style: Style) -> String {
    let mut text = String::new();
    let sections: [(&str, &str, &[Line]); 5] = [
        ("variables", ":", &goal.variables),
        ("definitions", " :=", &goal.definitions),
        ("pure facts", ":", &goal.pure),
        ("persistent facts", ":", &goal.persistent),
        ("resources", ":", &goal.resources),
    ];
    for (title, sign, lines) in sections.into_iter().filter(|(.., lines)| !lines.is_empty()) {
        text += &format!("{}\n", style.paint(Paint::Dim, title));
        for line in lines {
            text += &beside(&format!("  {}{sign} ", line.name), Paint::Cyan, &line.text, style);
        }
    }
    // A second turnstile would make an entailment hard to read.
    let label = if goal.target.contains('⊢') { "to prove: " } else { "⊢ " };
    text + &beside(label, Paint::Bold, &goal.target, style)
}

/// The first goal in full, and the targets of the others.
fn goals(goals: &[GoalView], style: Style) -> String {
    let Some((first, others)) = goals.split_first() else { return "No goals are left.\n".into() };
    let mut text = format!(
        "{}\n{}",
        style.paint(Paint::Bold, &count(goals.len(), "goal")),
        goal(first, style)
    );
    for (index, other) in others.iter().enumerate() {
        text += &beside(&format!("goal {}: ", index + 2), Paint::Dim, &other.target, style);
    }
    text
}

fn source_line(line: &SourceLine, digits: usize, style: Style) -> String {
    let part = |text: &str| text.replace('\t', "    ");
    let before = part(&line.text[..line.marked.start]);
    let marked = part(&line.text[line.marked.clone()]);
    let after = part(&line.text[line.marked.end..]);
    let pointer = if marked.is_empty() { " ".into() } else { style.paint(Paint::Green, "▶") };
    let margin = style.paint(Paint::Dim, &format!("{:>digits$} │", line.number));
    let (shown_before, shown_marked) = (style.text(&before), style.paint(Paint::Green, &marked));
    let mut text =
        format!("{pointer} {margin} {shown_before}{shown_marked}{}\n", style.text(&after));
    let shares_its_line = !before.trim().is_empty() || !after.trim_matches([' ', ';']).is_empty();
    if !marked.is_empty() && shares_its_line {
        let margin = style.paint(Paint::Dim, &format!("{:digits$} │", ""));
        let underline = style.paint(Paint::Green, &"^".repeat(style.text(&marked).width()));
        text += &format!("  {margin} {}{underline}\n", " ".repeat(shown_before.width()));
    }
    text
}

fn step(step: &StepView, style: Style) -> String {
    let mut text =
        style.paint(Paint::Bold, &format!("step {} of {}", step.number, step.total)) + "\n";
    let digits = step.lines.last().map_or(1, |line| line.number.to_string().len());
    text.extend(step.lines.iter().map(|line| source_line(line, digits, style)));
    let rules = step.rules.join(", ");
    for (label, value) in
        [("before: ", &step.before), ("after:  ", &step.after), ("rules:  ", &rules)]
    {
        text += &beside(label, Paint::Cyan, value, style);
    }
    text
}

pub fn reply(reply: &Reply, style: Style) -> String {
    match reply {
        Reply::Text(text) => style.text(text) + "\n",
        Reply::Hint(text) => style.paint(Paint::Dim, text) + "\n",
        Reply::Problem(text) => beside("error: ", Paint::Red, text, style),
        Reply::Finding(file, finding) => style.finding(file, finding),
        Reply::Loaded(report) => {
            let mut tally = Tally::default();
            tally.add(report);
            let show = |finding: &Finding| style.finding(&report.file, finding);
            report.findings.iter().map(show).collect::<String>() + &tally.summary(style)
        }
        Reply::Goals(open) => goals(open, style),
        Reply::Tactic(text) => beside("▶ ", Paint::Green, text, style),
        Reply::Step(view) => step(view, style),
        Reply::Quit => String::new(),
    }
}
