//! The sites to choose among: the caller's own, or the points of a grid.
//!
//! A site's problem is built, read and dropped. Only the users within its reach are kept.

use rayon::prelude::*;

use super::answer::Site;
use crate::choices::IfInfeasible;
use crate::fields::Field;
use crate::fields::value::Id;
use crate::link_budget::builder::ProblemBuilder;
use crate::link_budget::relay::{MOST_SITES, Overlay};
use crate::math::cpu::Cpu;
use crate::math::siting::{Needs, Reach};
use crate::problem::Problem;
use crate::problem::error::{Error, Location, MAX_FAULTS};
use crate::problem::warning::{Warning, WarningKind};
use crate::scheme::alone::Alone;
use crate::study::area::Area;
use crate::study::assign::district;
use crate::study::movable::{Movable, fraction};
use crate::study::simplex::Point;

pub struct Candidates<'a> {
    request: &'a ProblemBuilder,
    source: Source<'a>,
}

enum Source<'a> {
    Listed(&'a [Overlay<'a>]),
    Grid { movable: Box<Movable<'a>>, points: Vec<Point> },
}

/// What is kept of all sites' problems.
pub struct Survey {
    pub needs: Needs,
    /// By site. Those of a grid are looked for only at the sites that are chosen.
    pub warnings: Vec<Vec<Warning>>,
}

impl<'a> Candidates<'a> {
    pub fn listed(request: &'a ProblemBuilder, sites: &'a [Overlay<'a>]) -> Result<Self, Error> {
        let of_a_grid = [Field::GRID].iter().chain(Field::AREA.parts());
        let unused = of_a_grid.filter(|&&field| request.has(field)).map(|&field| {
            Location::top(field.whole()).fault(
                "cannot stand beside `relays`, which are the sites; leave out one or the other",
            )
        });
        Error::check(unused.chain(district::faults_of_form(request, sites, MOST_SITES)))?;
        Ok(Self { request, source: Source::Listed(sites) })
    }

    /// `request` has a first place for its relay.
    pub fn on_a_grid(request: &'a ProblemBuilder) -> Result<Self, Error> {
        let grid = request.number(Field::GRID);
        let longest = MOST_SITES.isqrt();
        if grid > longest as f64 {
            let detail = format!(
                "must be at most {longest} for `cover`, got {grid}; for closer sites, give a smaller `area`"
            );
            return Err(Location::top(Field::GRID).fault(detail).into());
        }
        let movable = Box::new(Movable::new(request)?);
        Error::check(district::unsupported(request, &movable.problem))?;
        // An area that is a line has each of its points only once.
        let [across, up] = [0, 1].map(|axis| {
            let steps = if movable.area.is_flat(axis) { 1 } else { grid as usize };
            (0..steps).map(move |step| fraction(step, grid as usize))
        });
        let points = up.flat_map(|y| across.clone().map(move |x| [x, y])).collect();
        Ok(Self { request, source: Source::Grid { movable, points } })
    }

    pub fn count(&self) -> usize {
        match &self.source {
            Source::Listed(sites) => sites.len(),
            Source::Grid { points, .. } => points.len(),
        }
    }

    /// Looks at every site, on the threads of the current pool, and calls `done` after each.
    pub fn survey(&self, cpu: &Cpu, done: &(dyn Fn() + Sync)) -> Result<Survey, Error> {
        let reach = |alone: &mut Alone, problem: &Problem| {
            let reach = alone.floor_powers(cpu, &problem.cell)?.reach();
            done();
            Ok::<Reach, Error>(reach)
        };
        let (reaches, warnings) = match &self.source {
            Source::Listed(sites) => {
                let surveyed = sites.par_iter().map_init(Alone::default, |alone, site| {
                    cpu.spend(1, 0)?;
                    let problem = district::problem_of(self.request, site)?;
                    Ok((reach(alone, &problem)?, problem.given.warnings))
                });
                district::all_valid(sites, surveyed.collect())?.into_iter().unzip()
            }
            Source::Grid { movable, points } => {
                let worker = || (Alone::default(), movable.clone());
                let reaches = points.par_iter().map_init(worker, |(alone, movable), &point| {
                    movable.move_to(point);
                    reach(alone, &movable.problem)
                });
                (reaches.collect::<Result<_, _>>()?, Vec::new())
            }
        };
        Ok(Survey { needs: Needs::new(self.request.users(), reaches), warnings })
    }

    /// The problem of a site that has been surveyed. It drops the floors that it cannot meet.
    pub fn problem(&self, site: usize) -> Result<Problem, Error> {
        let mut problem = match &self.source {
            Source::Listed(sites) => district::problem_of(self.request, &sites[site])?,
            Source::Grid { movable, points } => {
                let mut movable = movable.clone();
                movable.move_to(points[site]);
                movable.warn();
                movable.problem
            }
        };
        problem.cell.if_infeasible = IfInfeasible::Drop;
        Ok(problem)
    }

    pub fn id(&self, site: usize) -> Option<Id> {
        match &self.source {
            Source::Listed(sites) => sites[site].id.cloned(),
            Source::Grid { .. } => None,
        }
    }

    pub fn site(&self, site: usize) -> Site {
        match &self.source {
            Source::Listed(sites) => Site {
                index: Some(site),
                position: sites[site].fields.position_as_a_relay(self.request),
            },
            Source::Grid { movable, points } => {
                let [east, north] = movable.area.position(points[site]);
                Site {
                    index: None,
                    position: Some([east, north, self.request.number(Field::RELAY_Z)]),
                }
            }
        }
    }

    /// The warnings of an answer that rests on these sites, which are in order.
    pub fn warnings(
        &self,
        mut by_site: Vec<Vec<Warning>>,
        used: &[usize],
    ) -> Result<Vec<Warning>, Error> {
        if let Source::Listed(sites) = self.source {
            // Among many sites, some are bound to be too near to a user or too far for the path loss.
            let unused = by_site
                .iter_mut()
                .enumerate()
                .filter(|(site, _)| used.binary_search(site).is_err());
            for (_, warnings) in unused {
                warnings.retain(|warning| {
                    warning.kind != WarningKind::OutsideModel.name() || warning.user.is_none()
                });
            }
            return Ok(district::warnings_of_all(self.request, sites, &by_site));
        }
        let mut all = Vec::new();
        for &site in used {
            for warning in self.problem(site)?.given.warnings {
                let repeats = |old: &Warning| {
                    (old.kind, old.location()) == (warning.kind, warning.location())
                };
                if all.len() < MAX_FAULTS && !all.iter().any(repeats) {
                    all.push(warning);
                }
            }
        }
        Area::warn(self.request, &mut all);
        Ok(all)
    }
}
