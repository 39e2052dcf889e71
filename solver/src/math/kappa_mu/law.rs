//! The law's two parameters.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Law {
    /// The Rician K. It is infinite for a gain that is always 1.
    pub k: f64,
    /// `μ`, from 1.
    pub order: f64,
}

impl Law {
    pub const RAYLEIGH: Self = Self::rician(0.0);

    pub const fn rician(k: f64) -> Self {
        Self { k, order: 1.0 }
    }

    /// With a fractional order, the density is not smooth at a gain of 0.
    #[inline]
    pub fn has_whole_order(self) -> bool {
        self.order == f64::from(self.order as u32)
    }

    /// The variance of the gain.
    #[inline]
    pub fn variance(self) -> f64 {
        let diffuse = 1.0 / (1.0 + self.k);
        diffuse * (2.0 - diffuse) / self.order
    }

    /// The gain times this is the χ² variable, whose root is called the amplitude.
    #[inline]
    pub(super) fn scale(self) -> f64 {
        2.0 * self.order * (1.0 + self.k)
    }

    #[inline]
    pub(super) fn non_centrality(self) -> f64 {
        2.0 * self.order * self.k
    }

    /// The amplitude about which the probability lies, with a deviation of at most 1.
    #[inline]
    pub(super) fn centre(self) -> f64 {
        (self.non_centrality() + 2.0 * (self.order - 1.0)).sqrt()
    }
}
