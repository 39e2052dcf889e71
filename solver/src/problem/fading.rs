//! How one link's power gain varies about its mean.

use crate::math::kappa_mu::Law;

/// Every link has the κ-μ law. Its two ends have closed forms, and so variants of their own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fading {
    Rayleigh,
    /// Any other law with a finite K.
    KappaMu {
        law: Law,
        /// The equal and independent gains of which a simulation takes the mean.
        branches: u8,
    },
    /// The link does not fade, or its gain has been measured and is part of the SNR.
    Known,
}

impl Fading {
    /// That of a link whose receiver combines so many antennas, each with this K and Nakagami order.
    pub fn new(k: f64, antennas: f64, nakagami_m: f64) -> Self {
        let law = Law { k: k + 0.0, order: antennas * nakagami_m };
        let branches = if nakagami_m == 1.0 { antennas as u8 } else { 1 };
        match law {
            Law::RAYLEIGH => Self::Rayleigh,
            Law { k: f64::INFINITY, .. } => Self::Known,
            _ => Self::KappaMu { law, branches },
        }
    }

    #[inline]
    pub fn law(self) -> Law {
        match self {
            Self::Rayleigh => Law::RAYLEIGH,
            Self::KappaMu { law, .. } => law,
            Self::Known => Law::rician(f64::INFINITY),
        }
    }

    #[inline]
    pub fn has_closed_form(self) -> bool {
        !matches!(self, Self::KappaMu { .. })
    }
}

/// The draws that one simulated fade of a user counts as: the most antennas that are drawn on any link.
pub fn most_branches(links: [Fading; 3]) -> u64 {
    let branches =
        |fading| if let Fading::KappaMu { branches, .. } = fading { branches } else { 1 };
    links.into_iter().map(branches).fold(1, u8::max).into()
}
