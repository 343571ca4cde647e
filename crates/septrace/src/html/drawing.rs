//! Heaps as boxes and arrows, and traces as rows of events.

use maud::{Markup, html};
use septrace_document::walkthrough::{Picture, Stretch, TraceRow};
use unicode_width::UnicodeWidthStr;

use super::layout::{FONT, HEIGHT, Layout};

/// A resource with a longer text is not put in a box, since text there cannot wrap.
const LONGEST_BOXED: usize = 36;

pub fn render(picture: &Picture) -> Markup {
    let (blocks, long): (Vec<_>, Vec<_>) =
        picture.blocks.iter().partition(|it| it.is_cell || it.fields[0].width() <= LONGEST_BOXED);
    html! {
        div.picture {
            @for layout in Layout::of_each_group(&blocks) { (boxes_and_arrows(&layout)) }
            @for block in long { pre.resource.frame[block.in_frame] { (block.fields[0]) } }
            @for row in &picture.traces { (row_of_events(row)) }
            @if !picture.has_resources() { span.comment { "no cells" } }
        }
    }
}

fn row_of_events(row: &TraceRow) -> Markup {
    html! {
        div.trace.frame[row.in_frame] {
            small { @if row.is_owned { "trace" } @else { "history" } }
            @for stretch in &row.stretches {
                @match stretch {
                    Stretch::Event(event) => span.event { (event) },
                    Stretch::Unknown(events) => span.event.several { (events) },
                }
            }
            @if row.stretches.is_empty() { span { "ε" } }
            @if !row.is_owned { span { "…" } }
        }
    }
}

/// An SVG that shrinks to fit a narrow screen, but only so far, and then scrolls.
pub fn canvas(width: usize, height: usize, shapes: Markup) -> Markup {
    let ems = width as f64 / FONT as f64;
    let size = format!("width: clamp({:.1}em, 100%, {ems:.1}em)", ems * 0.7);
    html! { svg viewBox={ "0 0 " (width) " " (height) } style=(size) { g font-size=(FONT) { (shapes) } } }
}

fn boxes_and_arrows(layout: &Layout) -> Markup {
    let shapes = html! {
        @for placed in &layout.blocks {
            @let (block, top) = (placed.block, placed.top);
            g.frame[block.in_frame] {
                @if let Some(caption) = block.caption() {
                    text.address x=(placed.edges[0]) y=(top - 6) { (caption) }
                }
                @for (field, sides) in block.fields.iter().zip(placed.edges.windows(2)) {
                    rect x=(sides[0]) y=(top) width=(sides[1] - sides[0]) height=(HEIGHT)
                        rx=(if block.is_cell { 0 } else { HEIGHT / 2 }) {}
                    text x=((sides[0] + sides[1]) / 2) y=(top + 20) text-anchor="middle" {
                        (field)
                    }
                }
            }
        }
        @for arrow in &layout.arrows { path d=(arrow) {} }
    };
    canvas(layout.width, layout.height, shapes)
}
