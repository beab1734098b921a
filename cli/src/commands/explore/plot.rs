//! Area against throughput, as SVG: one panel for the signers and one for the verifiers.
//! With message input, a second row of panels has the rates on IMIX.

use anyhow::Result;
use mqqsig_bundle::Architecture;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::labels::{self, Pixel};
use super::points::{Point, Traffic};
use crate::commands::synth::report::{operations, versions};

/// The first line of the file, by which a later run knows that it may replace it.
pub const MARK: &str = "<!-- Drawn by mqqsig explore -->\n";

const WIDTH: u32 = 1000;
/// The heights of the title, of a row of panels, and of the notes below.
const TITLE: u32 = 48;
const ROW: u32 = 416;
const NOTES: u32 = 56;
const INK: RGBColor = RGBColor(40, 40, 40);
const GREY: RGBColor = RGBColor(110, 110, 110);
const GRID: RGBColor = RGBColor(232, 232, 232);

/// From Okabe and Ito's palette, which colour-blind readers can tell apart.
fn colour(architecture: Architecture) -> RGBColor {
    let mut peers = Architecture::ALL.iter().filter(|it| it.role() == architecture.role());
    let palette = [(0, 114, 178), (213, 94, 0), (0, 158, 115), (204, 121, 167), (230, 159, 0)];
    let place = peers.position(|&it| it == architecture).unwrap_or(0);
    let (red, green, blue) = palette[place % palette.len()];
    RGBColor(red, green, blue)
}

fn font(size: u32, colour: &RGBColor) -> TextStyle<'_> {
    ("sans-serif", size).into_font().color(colour)
}

/// Draws at least one point. `subject` describes the key and the input.
pub fn draw(points: &[Point], subject: &str, seeds: u32) -> Result<String> {
    let architecture = |group: &[Point]| group[0].report.architecture;
    let rows: &[_] = match points[0].rate(Traffic::Imix) {
        None => &[(Traffic::Short, "")],
        Some(_) => &[(Traffic::Short, ", 55-byte messages"), (Traffic::Imix, ", IMIX")],
    };
    let (mut svg, height) = (String::new(), TITLE + ROW * rows.len() as u32 + NOTES);
    let page = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
    page.fill(&WHITE)?;
    let report = &points[0].report;
    let title = format!("MQQ-SIG cores on {} ({subject})", report.part());
    page.draw_text(&title, &font(24, &INK), (20, 16))?;
    let seeds = if seeds == 1 { "one seed".into() } else { format!("median of {seeds} seeds") };
    let notes = [
        "Filled points are the best trade-offs. Area is the highest share taken of the LUT4s, \
         flip-flops or block RAMs. Both axes are logarithmic."
            .into(),
        format!("Estimates by {}; {seeds}. {}", versions(&report.tools), report.rating()),
    ];
    for (note, up) in notes.iter().zip([44, 24]) {
        page.draw_text(note, &font(15, &GREY), (20, height as i32 - up))?;
    }

    let groups: Vec<_> = points.chunk_by(|a, b| a.is_signer() == b.is_signer()).collect();
    let panels = page.margin(TITLE, NOTES, 10, 10).split_evenly((rows.len(), groups.len()));
    for (&(traffic, input), areas) in rows.iter().zip(panels.chunks(groups.len())) {
        for (group, area) in groups.iter().zip(areas) {
            let axis = format!("{} a second{input}", operations(architecture(group)));
            panel(&page, area, group, traffic, &axis)?;
        }
    }
    page.present()?;
    drop((panels, page));
    Ok(MARK.to_owned() + &svg)
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

fn panel(page: &Area, area: &Area, points: &[Point], traffic: Traffic, axis: &str) -> Result<()> {
    // Logarithms on plain axes, since plotters labels only the powers of ten on its own.
    let at = |point: &Point| {
        (
            point.area_percent.max(0.01).log10(),
            (point.rate(traffic).unwrap_or(0).max(1) as f64).log10(),
        )
    };
    let (across, up): (Vec<_>, Vec<_>) = points.iter().map(at).unzip();
    let (across, up) = (ticks(&across), ticks(&up));
    let span = |ticks: &[f64]| ticks[0]..ticks[ticks.len() - 1];

    let architecture = points[0].report.architecture;
    let mut chart = ChartBuilder::on(area)
        .caption(format!("{}s", architecture.role()), font(20, &INK))
        .margin(10)
        .margin_right(22)
        .x_label_area_size(44)
        .y_label_area_size(74)
        .build_cartesian_2d(span(&across), span(&up))?;
    chart
        .configure_mesh()
        .disable_mesh()
        .x_labels(0)
        .y_labels(0)
        .axis_style(GREY)
        .axis_desc_style(font(17, &INK))
        .x_desc("area, as a share of the device")
        .y_desc(axis)
        .draw()?;
    let (x_span, y_span) = (span(&across), span(&up));
    let pixel = |point: (f64, f64)| chart.backend_coord(&point);
    for &x in &across {
        let (bottom, top) = (pixel((x, y_span.start)), pixel((x, y_span.end)));
        page.draw(&PathElement::new([bottom, top], GRID))?;
        let style = font(15, &GREY).pos(Pos::new(HPos::Center, VPos::Top));
        page.draw_text(&format!("{}%", short(x)), &style, (bottom.0, bottom.1 + 8))?;
    }
    for &y in &up {
        let (left, right) = (pixel((x_span.start, y)), pixel((x_span.end, y)));
        page.draw(&PathElement::new([left, right], GRID))?;
        let style = font(15, &GREY).pos(Pos::new(HPos::Right, VPos::Center));
        page.draw_text(&short(y), &style, (left.0 - 8, left.1))?;
    }

    let spots: Vec<Pixel> = points.iter().map(|point| pixel(at(point))).collect();
    let best = points.iter().zip(&spots).filter(|(point, _)| point.is_best(traffic));
    let mut front: Vec<Pixel> = best.map(|(_, spot)| *spot).collect();
    front.sort_unstable();
    if front.len() > 1 {
        page.draw(&PathElement::new(front.clone(), GREY.mix(0.4)))?;
    }

    let names: Vec<_> = points.iter().map(|point| point.core.replace(" --", ", ")).collect();
    let frame = [pixel((x_span.start, y_span.end)), pixel((x_span.end, y_span.start))];
    let places = labels::place(&names, &spots, &front, frame);
    for (index, point) in points.iter().enumerate() {
        let colour = colour(point.report.architecture);
        let ((place, side), spot) = (places[index], spots[index]);
        if place.1 != spot.1 {
            let short_of_text = (place.0 + 2 * (spot.0 - place.0).signum(), place.1);
            page.draw(&PathElement::new([spot, short_of_text], colour))?;
        }
        let fill = if point.is_best(traffic) { colour } else { WHITE };
        page.draw(&Circle::new(spot, 5, fill.filled()))?;
        page.draw(&Circle::new(spot, 5, colour.stroke_width(2)))?;
        let style = font(15, &colour).pos(Pos::new(side, VPos::Center));
        page.draw_text(&names[index], &style, place)?;
    }
    Ok(())
}

/// The logarithms of round numbers, from below the least of these logarithms to above the greatest.
fn ticks(values: &[f64]) -> Vec<f64> {
    let low = values.iter().copied().fold(f64::MAX, f64::min) - 0.04;
    let high = values.iter().copied().fold(f64::MIN, f64::max) + 0.1;
    let decade = |power: i32| [1.0, 2.0, 5.0].map(|it: f64| f64::from(power) + it.log10());
    let all: Vec<f64> = (-3..=20).flat_map(decade).collect();
    let first = all.iter().rposition(|&tick| tick <= low).unwrap_or(0);
    let last = all.iter().position(|&tick| tick >= high).unwrap_or(all.len() - 1);
    all[first..=last].to_vec()
}

/// A round number from its logarithm, as in `0.5`, `20 k` or `200 M`.
fn short(logarithm: f64) -> String {
    let thousands = ((logarithm + 0.01) / 3.0).clamp(0.0, 3.0).floor();
    let digits = (10_f64.powf(logarithm - 3.0 * thousands) * 1e3).round() / 1e3;
    format!("{digits}{}", ["", " k", " M", " G"][thousands as usize])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_enclose_the_values() {
        let labels = |values: &[f64]| {
            let logarithms: Vec<_> = values.iter().map(|value| value.log10()).collect();
            ticks(&logarithms).into_iter().map(short).collect::<Vec<_>>()
        };
        assert_eq!(labels(&[3e6, 7e5]), ["500 k", "1 M", "2 M", "5 M"]);
        assert_eq!(labels(&[1.0]), ["0.5", "1", "2"]);
    }
}
