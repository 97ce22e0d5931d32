//! The variables that say how lines, polygons and text look.

use super::variables::{Rule, admit_direction, are_shares, check_indices, value_of, variables};
use super::{choice, integers};
use crate::array::Value;
use crate::machine::Machine;
use crate::runtime::{Error, Result};
use crate::system::names::line_text;

const SHARES: &str = "from 0 to 1";

fn admit_justification(_: &mut Machine, value: &Value, name: &str) -> Result<Value> {
    let text = line_text(value, name)?.to_ascii_uppercase();
    let [level, upright] = text.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(Error::domain(format!("{name} is two words, such as 'LEFT TOP'")));
    };
    choice(level, &["OFF", "LEFT", "CENTER", "RIGHT"], "the first word of ⎕GRCHJUST")?;
    choice(upright, &["OFF", "BOTTOM", "CENTER", "TOP"], "the second word of ⎕GRCHJUST")?;
    Ok(format!("{level} {upright}").as_str().into())
}

fn admit_vertices(_: &mut Machine, value: &Value, name: &str) -> Result<Value> {
    let indices = integers(value, name)?;
    if indices.len() < 3 {
        return Err(Error::length(format!("{name} has at least 3 indices, not {}", indices.len())));
    }
    check_indices(&indices, 0, name).map(|()| value.clone())
}

fn admit_pixels(_: &mut Machine, value: &Value, name: &str) -> Result<Value> {
    match value.len() {
        _ if value.rank() != 2 => Err(Error::rank(format!("{name} is a matrix, not {}", value.describe()))),
        1..=4096 => check_indices(&value.to_integers(name)?, 0, name).map(|()| value.clone()),
        count => Err(Error::domain(format!("{name} has from 1 to 4096 items, not {count}"))),
    }
}

variables! { is_frozen_by_segments: false;
    "⎕GRLI" "Line colour" "1" Rule::Index(0, 1), "The colour index of lines, markers and edges. 0 is the ground.";
    "⎕GRLS" "Line style" "1" Rule::Index(1, 1), "From 1: solid, dashed, dotted, dash and dot, long dashes.";
    "⎕GRLW" "Line width" "0" Rule::Numbers(&[0.0], are_shares, SHARES), "In device space. 0 is a thin line.";
    "⎕GRPEN" "Pen" "0" Rule::Index(0, 0), "Any but 0 draws text and thin solid lines with that colour index.";
    "⎕GRMARKER" "Marker" "1" Rule::Index(1, 1), "From 1: dot, plus, star, ring, cross.";
    "⎕GRPINS" "Inside of polygons" "PLAIN" Rule::Word(&["PLAIN", "SHADED", "PATTERNED"]),
        "PLAIN uses ⎕GRFILL, SHADED uses ⎕GRVERTEX, and PATTERNED uses ⎕GRPIXEL.";
    "⎕GRPES" "Edge of polygons" "SOLID" Rule::Word(&["SOLID", "INTERIOR"]),
        "SOLID draws it as a line. INTERIOR leaves it like the inside.";
    "⎕GRFILL" "Fill colour" "1" Rule::Index(0, 1), "The colour index of a plain polygon.";
    "⎕GRVERTEX" "Vertex colours" "1 1 1" Rule::Other(|_| Ok(Value::integers([1; 3])), admit_vertices),
        "A colour index for each vertex of a shaded polygon.";
    "⎕GRPIXEL" "Pattern" "1" Rule::Other(|_| Value::new(&[1, 1], vec![1i8]), admit_pixels),
        "A matrix of colour indices, repeated over a patterned polygon in squares a hundredth of the device wide.";
    "⎕GRPIXELORG" "Origin of the pattern" "0 0" Rule::Numbers(&[0.0; 2], are_shares, SHARES),
        "Where the bottom left of ⎕GRPIXEL is in device space.";
    "⎕GRBACKGROUND" "Background" "0" Rule::Index(0, 0), "The colour index that the next ⎕GRFRAME clears to.";
    "⎕GRTEXTI" "Text colour" "1" Rule::Index(0, 1), "The colour index of text.";
    "⎕GRFONT" "Font" "1" Rule::Index(1, 1), "Every number gives the one font, which has the APL glyphs.";
    "⎕GRCHSIZE" "Character size" "0.01 0.01"
        Rule::Numbers(&[0.01; 2], |sides| sides.iter().all(|&side| side >= 0.0), "a width and a height"),
        "The width and height of a character in the world.";
    "⎕GRCHSPACE" "Character spacing" "0" Rule::Numbers(&[0.0], are_shares, SHARES),
        "The gap between characters, as a share of their size.";
    "⎕GRCHPLANE" "Plane of text" "0 0 ¯1" Rule::Other(|_| value_of(&[0.0, 0.0, -1.0]), admit_direction),
        "The direction in which a reader of the text looks.";
    "⎕GRCHUP" "Top of text" "0 1 0" Rule::Other(|_| value_of(&[0.0, 1.0, 0.0]), admit_direction),
        "The direction from the bottom of a character to its top.";
    "⎕GRCHPATH" "Direction of text" "RIGHT" Rule::Word(&["RIGHT", "LEFT", "UP", "DOWN"]), "RIGHT, LEFT, UP or DOWN.";
    "⎕GRCHJUST" "Justification" "OFF OFF" Rule::Other(|_| Ok("OFF OFF".into()), admit_justification),
        "Which part of the text is at its position: OFF, LEFT, CENTER or RIGHT, and then OFF, BOTTOM, CENTER or TOP.";
    "⎕GRCHPREC" "Precision of text" "STRING" Rule::Word(&["STRING", "CHARACTER", "STROKE"]),
        "STRING is always level. CHARACTER places upright characters along the path. STROKE turns them too.";
    "⎕GRVISIBILITY" "Visibility" "1" Rule::Flag(["INVISIBLE", "VISIBLE"], true), "Whether a new segment is visible.";
    "⎕GRHIGHLIGHT" "Highlighting" "0" Rule::Flag(["NON-HIGHLIGHTED", "HIGHLIGHTED"], false),
        "Whether a new segment is highlighted.";
}
