//! The sites to choose among: the caller's own, or the points of a grid.
//!
//! A site's problem is built, read and dropped. Only the users within its reach are kept.

use rayon::prelude::*;

use super::answer::Site;
use crate::choices::IfInfeasible;
use crate::fields::Field;
use crate::fields::task::Task;
use crate::fields::value::Id;
use crate::link_budget::builder::ProblemBuilder;
use crate::link_budget::relay::{MOST_SITES, Overlay};
use crate::link_budget::review::rules::relays::review_list;
use crate::math::cpu::Cpu;
use crate::math::siting::{Needs, Reach};
use crate::problem::Problem;
use crate::problem::error::{Error, Location};
use crate::problem::warning::Warning;
use crate::scheme::alone::Alone;
use crate::study::area::Area;
use crate::study::assign::district;
use crate::study::movable::{Movable, fraction};
use crate::study::simplex::Point;

pub struct Candidates<'a> {
    request: &'a ProblemBuilder,
    source: Source<'a>,
    /// Those of the list as a whole.
    warnings: Vec<Warning>,
}

enum Source<'a> {
    Listed(&'a [Overlay<'a>]),
    Grid { movable: Box<Movable<'a>>, points: Vec<Point> },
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
        Ok(Self { request, source: Source::Listed(sites), warnings: review_list(request, sites)? })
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
        let movable = Box::new(Movable::new(request, Task::Cover)?);
        Error::check(district::unsupported(request, &movable.problem))?;
        // An area that is a line has each of its points only once.
        let [across, up] = [0, 1].map(|axis| {
            let steps = if movable.area.is_flat(axis) { 1 } else { grid as usize };
            (0..steps).map(move |step| fraction(step, grid as usize))
        });
        let points = up.flat_map(|y| across.clone().map(move |x| [x, y])).collect();
        Ok(Self { request, source: Source::Grid { movable, points }, warnings: Vec::new() })
    }

    pub fn count(&self) -> usize {
        match &self.source {
            Source::Listed(sites) => sites.len(),
            Source::Grid { points, .. } => points.len(),
        }
    }

    /// Looks at every site, on the threads of the current pool, and calls `done` after each.
    pub fn survey(&self, cpu: &Cpu, done: &(dyn Fn() + Sync)) -> Result<Needs, Error> {
        let reach = |alone: &mut Alone, problem: &Problem| {
            let reach = alone.floor_powers(cpu, &problem.cell)?.reach();
            done();
            Ok::<Reach, Error>(reach)
        };
        let reaches = match &self.source {
            Source::Listed(sites) => {
                let surveyed = sites.par_iter().map_init(Alone::default, |alone, site| {
                    cpu.spend(1, 0)?;
                    reach(alone, &district::problem_of(self.request, site, Task::Cover)?)
                });
                district::all_valid(sites, surveyed.collect())?
            }
            Source::Grid { movable, points } => {
                let worker = || (Alone::default(), movable.clone());
                let reaches = points.par_iter().map_init(worker, |(alone, movable), &point| {
                    movable.move_to(point);
                    reach(alone, &movable.problem)
                });
                reaches.collect::<Result<_, _>>()?
            }
        };
        Ok(Needs::new(self.request.users(), reaches))
    }

    /// The problem of a site that has been surveyed. It drops the floors that it cannot meet.
    pub fn problem(&self, site: usize) -> Result<Problem, Error> {
        let mut problem = match &self.source {
            Source::Listed(sites) => district::problem_of(self.request, &sites[site], Task::Cover)?,
            Source::Grid { movable, points } => {
                let mut movable = movable.clone();
                movable.move_to(points[site]);
                movable.review()?;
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

    /// The warnings of an answer that rests on these sites.
    pub fn warnings(&self, used: &[usize]) -> Result<Vec<Warning>, Error> {
        let by_site = used.iter().map(|&site| Ok((site, self.problem(site)?.given.warnings)));
        let by_site: Vec<_> = by_site.collect::<Result<_, Error>>()?;
        let mut all = self.warnings.clone();
        all.retain(|warning| warning.relay.is_none_or(|site| used.contains(&site)));
        if let Source::Listed(sites) = self.source {
            district::add_warnings(sites, &by_site, &mut all);
        } else {
            by_site
                .into_iter()
                .flat_map(|(_, warnings)| warnings)
                .for_each(|warning| warning.join(&mut all));
            Area::warn(self.request, &mut all);
        }
        Ok(all)
    }
}
