//! Writes the single Liberty file that Yosys, ABC and OpenSTA are given. It has only the usable
//! cells, in the plainest syntax.
//!
//! It has no wire-load model, so no tool adds a guess for wires.

use std::collections::BTreeSet;

use super::bare_flip_flop;
use super::cell::electrical::{Arc, CHECKS};
use super::cell::{Cell, STATE};
use super::table::{CLOCK_AND_DATA, SLEW_AND_LOAD, Table};

const HEAD: &str = r#"library (mqqsig) {
  delay_model : table_lookup;
  time_unit : "1ns";
  capacitive_load_unit (1, pf);
  input_threshold_pct_rise : 50;
  input_threshold_pct_fall : 50;
  output_threshold_pct_rise : 50;
  output_threshold_pct_fall : 50;
  slew_lower_threshold_pct_rise : 20;
  slew_lower_threshold_pct_fall : 20;
  slew_upper_threshold_pct_rise : 80;
  slew_upper_threshold_pct_fall : 80;
"#;

pub(super) fn write(cells: &[&Cell], with_timing: bool) -> String {
    let timed = cells.iter().filter(|_| with_timing).flat_map(|cell| &cell.electrical);
    let arcs = timed.flat_map(|cell| &cell.pins).flat_map(|pin| &pin.arcs);
    let templates: BTreeSet<_> =
        arcs.flat_map(|arc| &arc.tables).map(|(name, it)| template(name, it).1).collect();
    let mut text = HEAD.to_owned() + &String::from_iter(templates);
    // Yosys takes the flip-flop that has the fewest pins and does not invert, however large it is.
    // So every bare flip-flop but the best for each edge is marked `dont_use`.
    let chosen = [true, false].map(|rises| bare_flip_flop(cells, rises).map(|it| &it.name));
    for it in cells {
        let is_barred = it.is_bare_flip_flop() && !chosen.contains(&Some(&it.name));
        text += &cell(it, with_timing, is_barred);
    }
    text + "}\n"
}

/// The name and text of a table's template. ABC needs the template to have the same size as the table.
fn template(name: &str, table: &Table) -> (String, String) {
    let (kind, axes) =
        if CHECKS.contains(&name) { ("check", CLOCK_AND_DATA) } else { ("delay", SLEW_AND_LOAD) };
    let sizes = table.axes.each_ref().map(Vec::len);
    let name = format!("{kind}_{}x{}", sizes[0], sizes[1]);
    let mut text = format!("  lu_table_template ({name}) {{\n");
    for (number, (variables, size)) in (1..).zip(axes.iter().zip(sizes)) {
        let points = list(&(1..=size).map(|point| point as f64).collect::<Vec<_>>());
        text +=
            &format!("    variable_{number} : {};\n    index_{number} ({points});\n", variables[0]);
    }
    (name, text + "  }\n")
}

fn list(numbers: &[f64]) -> String {
    let numbers: Vec<_> = numbers.iter().map(|&number| (number as f32).to_string()).collect();
    format!("\"{}\"", numbers.join(", "))
}

fn cell(cell: &Cell, with_timing: bool, is_barred: bool) -> String {
    let mut text = format!("  cell (\"{}\") {{\n    area : {};\n", cell.name, cell.area);
    if is_barred {
        text += "    dont_use : true;\n";
    }
    if let Some(it) = &cell.register {
        text += &format!("    ff ({}) {{\n", STATE.join(", "));
        let functions =
            [Some(&it.clocked_on), Some(&it.next_state), it.clear.as_ref(), it.preset.as_ref()];
        for (name, function) in
            ["clocked_on", "next_state", "clear", "preset"].iter().zip(functions)
        {
            if let Some(function) = function {
                text += &format!("      {name} : \"{}\";\n", function.text);
            }
        }
        text += "    }\n";
    }
    for (number, (name, function)) in cell.pins.iter().enumerate() {
        text += &format!("    pin ({name}) {{\n");
        text += &match number < cell.inputs {
            true => "      direction : input;\n".into(),
            false => {
                format!("      direction : output;\n      function : \"{}\";\n", function.text)
            }
        };
        if let Some(electrical) = cell.electrical.as_ref().filter(|_| with_timing) {
            let pin = &electrical.pins[number];
            let [fall, rise] = pin.pf.map(|pf| pf as f32);
            for (edge, pf) in [("", fall.max(rise)), ("fall_", fall), ("rise_", rise)] {
                text += &format!("      {edge}capacitance : {pf};\n");
            }
            text.extend(pin.arcs.iter().map(|it| arc(it, &cell.pins[it.from].0)));
        }
        text += "    }\n";
    }
    text + "  }\n"
}

fn arc(arc: &Arc, from: &str) -> String {
    let mut text = format!("      timing () {{\n        related_pin : \"{from}\";\n");
    text.extend(arc.words.iter().map(|(name, word)| format!("        {name} : {word};\n")));
    text.extend(arc.tables.iter().map(|(name, it)| table(name, it)));
    text + "      }\n"
}

fn table(name: &str, table: &Table) -> String {
    let (template, _) = template(name, table);
    let [first, second] = table.axes.each_ref().map(|axis| list(axis));
    let values =
        table.rows.iter().map(|row| list(row)).collect::<Vec<_>>().join(", \\\n            ");
    format!(
        "        {name} ({template}) {{\n          index_1 ({first});\n          index_2 ({second});\n          \
         values ({values});\n        }}\n"
    )
}
