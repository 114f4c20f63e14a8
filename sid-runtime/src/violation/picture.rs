//! Pictures of heaps, and their text for Graphviz and Mermaid.

use alloc::{format, string::String, vec::Vec};

/// A field of a pictured cell, or a variable.
#[derive(Clone, Debug, Default)]
pub struct Arrow {
    /// The field's or variable's name.
    pub name: String,
    /// Its value as text.
    pub value: String,
    /// The box that it points to, if that is in the picture.
    pub target: Option<usize>,
    /// Whether this is the link at fault.
    pub is_bad: bool,
}

/// A pictured cell.
#[derive(Clone, Debug, Default)]
pub struct CellBox {
    /// Its location, and its type if it has one.
    pub title: String,
    /// Its fields.
    pub fields: Vec<Arrow>,
    /// Whether the cell as a whole is at fault.
    pub is_bad: bool,
}

/// Some cells of a heap and the variables that point to them.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    /// A line to print with it.
    pub caption: String,
    /// The variables.
    pub roots: Vec<Arrow>,
    /// The cells.
    pub cells: Vec<CellBox>,
}

/// The colour of what is at fault.
pub const BAD_COLOUR: &str = "#c62828";

/// `text` with all that could be markup written as numeric references that begin with `opener`:
/// `&#` for XML and Graphviz, `#` for Mermaid.
pub fn escaped(text: &str, opener: &str) -> String {
    let mut out = String::new();
    for character in text.chars() {
        match character {
            _ if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') => out.push(' '),
            '&' | '<' | '>' | '"' | '\'' | '`' | '#' | '\\' | '|' | '%' | '$' | '*' | '[' | ']' => {
                out += &format!("{opener}{};", character as u32);
            }
            _ => out.push(character),
        }
    }
    out
}

impl Arrow {
    /// The text beside its tail: the value is spelt out only if no arrow shows it.
    pub fn label(&self) -> String {
        if self.target.is_some() { self.name.clone() } else { format!("{} = {}", self.name, self.value) }
    }
}

impl Picture {
    /// The picture in the DOT language.
    pub fn to_dot(&self) -> String {
        // Graphviz expands `\N` and the like after it has read the references.
        let text = |text: &str| if text.is_empty() { " ".into() } else { escaped(&text.replace('\\', "\\\\"), "&#") };
        let paint =
            |bad: bool| if bad { format!(" bgcolor=\"#ffebee\" color=\"{BAD_COLOUR}\"") } else { String::new() };
        let edge = |tail: String, arrow: &Arrow| match arrow.target {
            Some(target) if arrow.is_bad => {
                format!("  {tail} -> c{target}:title [color=\"{BAD_COLOUR}\", penwidth=2.5];\n")
            }
            Some(target) => format!("  {tail} -> c{target}:title;\n"),
            None => String::new(),
        };
        let mut out =
            format!("digraph heap {{\n  rankdir=LR;\n  label=<{}>;\n  node [shape=plain];\n", text(&self.caption));
        for (number, root) in self.roots.iter().enumerate() {
            let colour = if root.is_bad { BAD_COLOUR } else { "black" };
            out += &format!("  v{number} [label=<{}>, fontcolor=\"{colour}\"];\n", text(&root.label()));
            out += &edge(format!("v{number}"), root);
        }
        for (number, cell) in self.cells.iter().enumerate() {
            out += &format!("  c{number} [label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\">");
            out += &format!("<tr><td port=\"title\"{}><b>{}</b></td></tr>", paint(cell.is_bad), text(&cell.title));
            for (index, field) in cell.fields.iter().enumerate() {
                out += &format!("<tr><td port=\"f{index}\"{}>{}</td></tr>", paint(field.is_bad), text(&field.label()));
            }
            out += "</table>>];\n";
            out.extend(cell.fields.iter().enumerate().map(|(index, field)| edge(format!("c{number}:f{index}"), field)));
        }
        out + "}\n"
    }

    /// The picture as a Mermaid flowchart.
    pub fn to_mermaid(&self) -> String {
        let text = |text: &str| escaped(text, "#");
        let (mut out, mut styles, mut edges) = (String::from("flowchart LR\n"), String::new(), 0);
        let mut node = |id: String, label: String, bad: bool, arrows: &[Arrow], named: bool| {
            out += &format!("  {id}{label}\n");
            if bad || arrows.iter().any(|arrow| arrow.is_bad && arrow.target.is_none()) {
                styles += &format!("  style {id} stroke:{BAD_COLOUR},stroke-width:3px\n");
            }
            for (arrow, target) in arrows.iter().filter_map(|arrow| Some((arrow, arrow.target?))) {
                let name = if named { format!("|\"{}\"|", text(&arrow.name)) } else { String::new() };
                out += &format!("  {id} -->{name} c{target}\n");
                if arrow.is_bad {
                    styles += &format!("  linkStyle {edges} stroke:{BAD_COLOUR},stroke-width:3px\n");
                }
                edges += 1;
            }
        };
        for (number, root) in self.roots.iter().enumerate() {
            node(
                format!("v{number}"),
                format!("([\"{}\"])", text(&root.label())),
                false,
                core::slice::from_ref(root),
                false,
            );
        }
        for (number, cell) in self.cells.iter().enumerate() {
            let mut label = text(&cell.title);
            for field in cell.fields.iter().filter(|field| field.target.is_none()) {
                label += &format!("<br>{}{}", text(&field.label()), if field.is_bad { " ✗" } else { "" });
            }
            node(format!("c{number}"), format!("[\"{label}\"]"), cell.is_bad, &cell.fields, true);
        }
        out + &styles
    }
}
