//! A grant on a shared band, and the two prices at which grants are compared.

use crate::math::sum::accurate_sum;

/// A size as a float. From 32 bits that is one instruction, and from a `usize` several.
#[inline]
pub fn real(size: usize) -> f64 {
    f64::from(size as i32)
}

/// One user's subchannels and relay power, and what they are worth. The default is no block.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Grant {
    pub size: usize,
    pub power: f64,
    pub value: f64,
}

impl Grant {
    pub fn total(grants: &[Grant]) -> Self {
        Self {
            size: grants.iter().map(|grant| grant.size).sum(),
            power: accurate_sum(grants.iter().map(|grant| grant.power)),
            value: accurate_sum(grants.iter().map(|grant| grant.value)),
        }
    }

    pub fn is_idle(self) -> bool {
        self.size == 0
    }
}

/// What all grants together may take.
#[derive(Clone, Copy, Debug)]
pub struct Capacity {
    pub size: usize,
    pub power: f64,
    pub grants: usize,
}

impl Capacity {
    pub fn holds(self, total: Grant) -> bool {
        total.size <= self.size && total.power <= self.power
    }
}

/// The value that one subchannel and one mW must earn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Prices {
    pub size: f64,
    pub power: f64,
}

impl Prices {
    #[inline]
    pub fn cost(self, size: usize, power: f64) -> f64 {
        self.size * real(size) + self.power * power
    }

    #[inline]
    pub fn surplus(self, grant: Grant) -> f64 {
        grant.value - self.cost(grant.size, grant.power)
    }
}
