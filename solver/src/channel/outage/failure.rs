//! The integrand of an outage. Given the direct link's rate in a slot, the relay must add the rest, and
//! each of its two links can fail to. Rates are in nats on one subchannel.

use crate::channel::gain::Gain;
use crate::math::elementary::{exp, exp_and_expm1, ln_1p};
use crate::math::lanes::{Isa, Lanes};
use crate::problem::settings::TimeShares;

/// An exponent this large fails for certain, and cannot overflow.
const AMPLE: f64 = 200.0;

#[derive(Clone, Copy)]
pub struct RelayFailure<'a, L> {
    /// The inverses of the mean SNRs, and the gains, in the order of `Link`.
    pub per_snr: [L; 3],
    pub gains: [Gain<'a>; 3],
    pub shares: TimeShares,
    /// The rate that the slot is to reach.
    pub rate: L,
}

impl<L: Lanes> RelayFailure<'_, L> {
    /// The probability that the relay does not make up the rest, and its derivative in the rate.
    /// `noise` is `exp(direct)`.
    #[inline(always)]
    pub fn of_relay<I: Isa<Lanes = L>>(&self, isa: I, direct: L, noise: L) -> [L; 2] {
        let Self { per_snr: [per_q, _, per_r], gains: [to_relay, _, relayed], shares, rate } =
            *self;
        let lack = (rate - direct).at_least(0.0);
        let per_listen = 1.0 / shares.listen;
        let per_send = 1.0 / shares.send;
        let (decode_growth, to_decode) = exp_and_expm1((lack * per_listen + direct).at_most(AMPLE));
        let (hear_growth, to_hear) = exp_and_expm1((lack * per_send).at_most(AMPLE));
        let [undecoded, decode_density] = to_relay.at(isa, to_decode * per_q);
        let [unheard, hear_density] = relayed.at(isa, to_hear * noise * per_r);
        let decoded = -undecoded + 1.0;
        let heard = -unheard + 1.0;
        let of_decoding = heard * decode_density * decode_growth * (per_q * per_listen);
        let of_hearing = decoded * hear_density * hear_growth * noise * (per_r * per_send);
        [decoded.fma(unheard, undecoded), of_decoding + of_hearing]
    }

    /// Those two, times the density of the direct rate.
    #[inline(always)]
    pub fn at<I: Isa<Lanes = L>>(&self, isa: I, direct: L) -> [L; 2] {
        let (noise, snr_sd) = exp_and_expm1(direct);
        let density = self.gains[1].at(isa, snr_sd * self.per_snr[1])[1] * noise * self.per_snr[1];
        let [fails, slope] = self.of_relay(isa, direct, noise);
        [fails * density, slope * density]
    }

    /// The direct rate below which the relay cannot decode at this gain of its link.
    #[inline(always)]
    pub fn undecoded_below(&self, gain: f64) -> L {
        let spare = ln_1p(self.per_snr[0].inverse() * gain) - self.rate;
        let listen = self.shares.listen;
        if listen < 1.0 {
            self.rate - spare * (listen / (1.0 - listen))
        } else {
            self.rate.or_zero((-spare).above_zero())
        }
    }

    /// Nearly the highest direct rate at which the relay's own link still falls short at this gain.
    #[inline(always)]
    pub fn unheard_below(&self, gain: f64) -> L {
        let snr = exp(-self.rate) * gain / self.per_snr[2];
        let send = self.shares.send;
        let alone = ln_1p(snr / (-snr + 1.0).at_least(1e-200));
        self.rate - if send < 1.0 { alone.min(ln_1p(snr) * (send / (1.0 - send))) } else { alone }
    }
}
