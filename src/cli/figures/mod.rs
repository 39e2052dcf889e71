//! `relay-power figures`: the paper's six experiments, each as an SVG picture and a CSV table.

mod catalogue;
mod measure;
mod plot;
mod scenario;

use std::fs;
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};

use self::catalogue::{FIRST_IN_THE_PAPER, Figure, figures};
use self::measure::{Sample, measure};
use super::output::write;
use crate::Scheme;
use crate::server::flag_values::count;

#[derive(clap::Args)]
pub struct FigureArguments {
    /// The folder to write to; it is made if need be
    #[arg(long, value_name = "DIR", default_value = "figures")]
    out: PathBuf,

    /// Random placements of the sources for each point
    #[arg(long, value_name = "N", default_value_t = 2000, value_parser = count(1))]
    placements: usize,

    /// The same seed gives the same placements
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Replace the figures that are in the folder
    #[arg(long)]
    force: bool,
}

pub fn run(arguments: &FigureArguments) -> Result<(), String> {
    let FigureArguments { out, placements, seed, force } = arguments;
    let figures = figures();
    let numbers = FIRST_IN_THE_PAPER..FIRST_IN_THE_PAPER + figures.len();
    let files = |number| ["svg", "csv"].map(|ending| out.join(format!("figure{number}.{ending}")));
    let existing = numbers.clone().flat_map(files).find(|file| file.symlink_metadata().is_ok());
    if let Some(file) = existing.filter(|_| !force) {
        return Err(format!("{file:?} exists; give --force to replace it, or another --out"));
    }
    fs::create_dir_all(out).map_err(|error| format!("cannot make {out:?}: {error}"))?;
    let points = figures.iter().flat_map(|figure| &figure.sweeps).map(|sweep| sweep.points.len());
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}% {elapsed}");
    let progress = ProgressBar::new((points.sum::<usize>() * placements) as u64)
        .with_style(style.map_err(|error| error.to_string())?);

    for (number, figure) in numbers.zip(&figures) {
        progress.set_message(format!("the paper's figure {number}"));
        let sweeps =
            measure(figure, *placements, *seed, &progress).map_err(|error| error.to_string())?;
        let svg =
            plot::draw(figure, number, &sweeps).map_err(|error| format!("cannot draw: {error}"))?;
        let [picture, table] = files(number);
        write(&picture, &svg)?;
        write(&table, &csv(figure, &sweeps))?;
    }
    progress.finish_and_clear();
    eprintln!("wrote {} figures to {}", figures.len(), out.display());
    Ok(())
}

/// One row for each point and scheme. Rates are means over the placements, and the time a median.
fn csv(figure: &Figure, sweeps: &[Vec<Sample>]) -> String {
    let mut text =
        "users,ps,pr,relay,scheme,sum_rate_mbps,mean_loss_percent,worst_loss_percent".to_owned();
    text += if figure.timed { ",solve_microseconds" } else { "" };
    text += if figure.simulated { ",simulated_mbps,draw_by_draw_mbps\n" } else { "\n" };
    for Sample { scenario: at, schemes, simulated, .. } in sweeps.iter().flatten() {
        for (&scheme, result) in Scheme::ALL.iter().zip(schemes) {
            text +=
                &format!("{},{},{},{},{scheme},", at.users, at.source_power, at.budget, at.relay);
            text +=
                &format!("{:.6},{:.6},{:.6}", result.sum_rate, result.mean_loss, result.worst_loss);
            if figure.timed {
                text += &format!(",{:.3}", result.microseconds);
            }
            match simulated {
                Some([long_run, by_draw]) if scheme == Scheme::Pas0 => {
                    text += &format!(",{long_run:.6},{by_draw:.6}")
                }
                Some(_) => text += ",,",
                None => {}
            }
            text.push('\n');
        }
    }
    text
}
