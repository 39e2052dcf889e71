//! From a link's length to its mean power gain.
//!
//! The named models are those of 3GPP TR 38.901, Table 7.4.1-1, without shadowing. Outside the
//! ranges that they were made for, their formulas are carried on.

use std::f64::consts::{LOG10_E, PI, TAU};
use std::ops::RangeInclusive;

use crate::choices::PathLossModel;
use crate::math::elementary::{exp, from_decibels, ln};
use crate::math::lanes::Lanes;

const SPEED_OF_LIGHT: f64 = 299_792_458.0;
/// The standard's own, for its breakpoints.
const ROUND_SPEED_OF_LIGHT: f64 = 3e8;
/// The effective height of the surroundings in the urban models, in metres.
const CLUTTER_HEIGHT: f64 = 1.0;
/// The rural model's building height and street width, in metres.
const BUILDING_HEIGHT: f64 = 5.0;
const STREET_WIDTH: f64 = 20.0;
/// Lengths are cut to these, which keeps their squares and logarithms finite.
const SHORTEST: f64 = 1e-140;
const LONGEST: f64 = 1e140;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Environment {
    UrbanMacro,
    UrbanMicro,
    Rural,
    Indoor,
}

#[derive(Clone, Copy, Debug)]
pub enum PathLoss {
    /// `gain_at_one / length^exponent`.
    Power {
        exponent: f64,
        gain_at_one: f64,
    },
    Standard(Standard),
}

/// One of the 3GPP models.
#[derive(Clone, Copy, Debug)]
pub struct Standard {
    pub environment: Environment,
    line_of_sight: bool,
    frequency_hz: f64,
    /// Of the frequency in GHz.
    log_frequency: f64,
}

/// A link's length on the ground and in space, and the heights of its higher and lower ends.
#[derive(Clone, Copy)]
pub struct Geometry<L> {
    pub ground: L,
    pub length: L,
    pub high: L,
    pub low: L,
}

impl<L: Lanes> Geometry<L> {
    #[inline(always)]
    pub fn between([x1, y1, z1]: [L; 3], [x2, y2, z2]: [L; 3]) -> Self {
        let dx = x1 - x2;
        let dy = y1 - y2;
        let dz = z1 - z2;
        let flat = dx * dx + dy * dy;
        Self {
            ground: flat.sqrt(),
            length: (flat + dz * dz).sqrt(),
            high: z1.max(z2),
            low: z1.min(z2),
        }
    }
}

impl PathLoss {
    pub fn of(model: PathLossModel, frequency_hz: f64) -> Self {
        let (environment, line_of_sight) = match model {
            PathLossModel::UmaLos => (Environment::UrbanMacro, true),
            PathLossModel::UmaNlos => (Environment::UrbanMacro, false),
            PathLossModel::UmiLos => (Environment::UrbanMicro, true),
            PathLossModel::UmiNlos => (Environment::UrbanMicro, false),
            PathLossModel::RmaLos => (Environment::Rural, true),
            PathLossModel::RmaNlos => (Environment::Rural, false),
            PathLossModel::InhLos => (Environment::Indoor, true),
            PathLossModel::InhNlos => (Environment::Indoor, false),
            PathLossModel::FreeSpace => {
                let gain_at_one = (SPEED_OF_LIGHT / (4.0 * PI * frequency_hz)).powi(2);
                return Self::Power { exponent: 2.0, gain_at_one };
            }
        };
        let log_frequency = frequency_hz.log10() - 9.0;
        Self::Standard(Standard { environment, line_of_sight, frequency_hz, log_frequency })
    }

    /// The geometry of a link that is given as a distance.
    #[inline(always)]
    pub fn geometry<L: Lanes>(self, distance: L) -> Geometry<L> {
        let Self::Standard(model) = self else {
            let zero = distance.constant(0.0);
            return Geometry { ground: distance, length: distance, high: zero, low: zero };
        };
        let [high, low] = match model.environment {
            Environment::UrbanMacro => [25.0, 1.5],
            Environment::UrbanMicro => [10.0, 1.5],
            Environment::Rural => [35.0, 1.5],
            Environment::Indoor => [3.0, 1.0],
        };
        let ground = distance.at_most(LONGEST);
        let length = (ground * ground + (high - low) * (high - low)).sqrt();
        Geometry { ground, length, high: ground.constant(high), low: ground.constant(low) }
    }

    #[inline(always)]
    pub fn gain<L: Lanes>(self, geometry: Geometry<L>) -> L {
        let length = geometry.length.within(SHORTEST, LONGEST);
        let gain = match self {
            // Free space and the paper's exponent need no logarithm, and so stay exact.
            Self::Power { exponent: 1.0, gain_at_one } => length.inverse() * gain_at_one,
            Self::Power { exponent: 2.0, gain_at_one } => (length * length).inverse() * gain_at_one,
            Self::Power { exponent, gain_at_one } => exp(ln(length) * -exponent) * gain_at_one,
            Self::Standard(model) => from_decibels(-model.loss_db(Geometry { length, ..geometry })),
        };
        gain.or_zero(length.below(length.constant(LONGEST)))
    }
}

#[inline(always)]
fn lg<L: Lanes>(x: L) -> L {
    ln(x.at_least(1e-300)) * LOG10_E
}

impl Standard {
    /// The height that the lower end must be above, for the formula to have a value.
    pub fn least_height(self) -> f64 {
        match self.environment {
            Environment::UrbanMacro | Environment::UrbanMicro => CLUTTER_HEIGHT,
            Environment::Rural => 0.0,
            Environment::Indoor => f64::NEG_INFINITY,
        }
    }

    /// The heights of its base station and of its terminal, in metres. Where the standard has one
    /// height, or none, these are the heights that such a site can have.
    pub fn heights(self) -> [RangeInclusive<f64>; 2] {
        match self.environment {
            Environment::UrbanMacro => [10.0..=60.0, 1.5..=22.5],
            Environment::UrbanMicro => [3.0..=40.0, 1.5..=22.5],
            Environment::Rural => [10.0..=150.0, 1.0..=10.0],
            Environment::Indoor => [0.0..=25.0, 0.0..=25.0],
        }
    }

    /// The frequencies that it was made for, in Hz.
    pub fn frequencies(self) -> [f64; 2] {
        [0.5e9, if self.environment == Environment::Rural { 30e9 } else { 100e9 }]
    }

    /// The distances that it was made for, in metres.
    #[inline(always)]
    pub fn distances(self) -> [f64; 2] {
        match self.environment {
            Environment::Indoor => [1.0, 150.0],
            Environment::Rural if self.line_of_sight => [10.0, 10_000.0],
            Environment::Rural | Environment::UrbanMacro | Environment::UrbanMicro => {
                [10.0, 5000.0]
            }
        }
    }

    /// The distance that those bound: indoors it is in space, and elsewhere on the ground.
    #[inline(always)]
    pub fn distance<L: Lanes>(self, geometry: Geometry<L>) -> L {
        if self.environment == Environment::Indoor { geometry.length } else { geometry.ground }
    }

    /// Whether that distance is outside them. A blocked link is not.
    #[inline(always)]
    pub fn is_outside<L: Lanes>(self, geometry: Geometry<L>) -> L::Mask {
        let distance = self.distance(geometry);
        let [least, most] = self.distances();
        let too_far =
            distance.constant(most).below(distance) & distance.below(distance.constant(LONGEST));
        distance.below(distance.constant(least)) | too_far
    }

    /// The numbers here are the table's own.
    #[inline(always)]
    fn loss_db<L: Lanes>(self, geometry: Geometry<L>) -> L {
        let Geometry { ground, length, high, low } = geometry;
        let log_d = lg(length);
        let log_f = self.log_frequency;
        let (visible, hidden) = match self.environment {
            Environment::Indoor => {
                (log_d * 17.3 + (32.4 + 20.0 * log_f), log_d * 38.3 + (17.3 + 24.9 * log_f))
            }
            Environment::UrbanMacro => (
                self.urban_line_of_sight(geometry, log_d, [28.0, 22.0, 9.0]),
                log_d * 39.08 - (low - 1.5) * 0.6 + (13.54 + 20.0 * log_f),
            ),
            Environment::UrbanMicro => (
                self.urban_line_of_sight(geometry, log_d, [32.4, 21.0, 9.5]),
                log_d * 35.3 - (low - 1.5) * 0.3 + (22.4 + 21.3 * log_f),
            ),
            Environment::Rural => {
                let breakpoint = high * low * (TAU * self.frequency_hz / ROUND_SPEED_OF_LIGHT);
                let beyond = breakpoint.below(ground);
                let log_b = lg(breakpoint);
                let near = L::select(beyond, breakpoint, length);
                let log_near = L::select(beyond, log_b, log_d);
                let built_up = BUILDING_HEIGHT.powf(1.72);
                let log_h = BUILDING_HEIGHT.log10();
                let fixed = 20.0 * ((40.0 * PI / 3.0).log10() + log_f) - 0.044 * built_up;
                let up_to_breakpoint =
                    log_near * (20.0 + 0.03 * built_up) + near * (0.002 * log_h) + fixed;

                let log_high = lg(high);
                let roofs = high.constant(BUILDING_HEIGHT) / high.at_least(SHORTEST);
                let terminal = lg(low * 11.75);
                let hidden = (log_high * -3.1 + 43.42) * (log_d - 3.0)
                    - (roofs * roofs * -3.7 + 24.37) * log_high
                    - terminal * terminal * 3.2
                    + (161.04 - 7.1 * STREET_WIDTH.log10() + 7.5 * log_h + 20.0 * log_f + 4.97);
                (up_to_breakpoint + (log_d - log_near) * 40.0, hidden)
            }
        };
        if self.line_of_sight { visible } else { visible.max(hidden) }
    }

    #[inline(always)]
    fn urban_line_of_sight<L: Lanes>(
        self,
        at: Geometry<L>,
        log_d: L,
        [fixed, slope, relief]: [f64; 3],
    ) -> L {
        let clearance = (at.high - CLUTTER_HEIGHT) * (at.low - CLUTTER_HEIGHT);
        let breakpoint = clearance * (4.0 * self.frequency_hz / ROUND_SPEED_OF_LIGHT);
        let beyond = breakpoint.below(at.ground);
        let mut varying = log_d * slope;
        if L::any(beyond) {
            let rise = at.high - at.low;
            let far = log_d * 40.0 - lg(breakpoint * breakpoint + rise * rise) * relief;
            varying = L::select(beyond, far, varying);
        }
        varying + (fixed + 20.0 * self.log_frequency)
    }
}
