//! Every number that describes a problem, with its name and range. Validation, the JSON decoder
//! and the OpenAPI spec all read this one table.

/// One of a user's three links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Link {
    /// Source to relay: `sr` in field names.
    SourceRelay,
    /// Source to destination: `sd`.
    SourceDestination,
    /// Relay to destination: `rd`.
    RelayDestination,
}

impl Link {
    pub(crate) fn name(self) -> &'static str {
        ["sr", "sd", "rd"][self as usize]
    }
}

/// The values that a field may take.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub low: f64,
    pub high: f64,
    /// Whether 0 is valid although it is below `low`.
    pub zero: bool,
    pub whole: bool,
}

impl Range {
    pub const fn between(low: f64, high: f64) -> Self {
        Self { low, high, zero: false, whole: false }
    }

    pub const fn whole(low: f64, high: f64) -> Self {
        Self { whole: true, ..Self::between(low, high) }
    }

    #[inline]
    pub fn holds(self, value: f64) -> bool {
        ((self.low <= value) & (value <= self.high) | self.zero & (value == 0.0))
            & (!self.whole || value.fract() == 0.0)
    }

    /// Why a value outside the range is refused.
    pub fn complaint(self, value: f64) -> String {
        let rule = match value {
            _ if !value.is_finite() => "a finite number".to_owned(),
            _ if self.whole => format!("a whole number from {} to {}", self.low, short(self.high)),
            _ if value > self.high => format!("at most {}", short(self.high)),
            ..=0.0 if self.zero || self.low == 0.0 => "0 or more".to_owned(),
            ..=0.0 if self.low > 0.0 => "above 0".to_owned(),
            _ => format!("at least {}", short(self.low)),
        };
        format!("must be {rule}, got {}", short(value))
    }
}

/// A number for a message, without hundreds of zeros.
pub fn short(value: f64) -> String {
    if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

// No radio comes near these ends. They keep every product of a few inputs inside an `f64`.
const POSITIVE: Range = Range::between(1e-100, 1e100);
const BUDGET: Range = Range { zero: true, ..POSITIVE };
const DECIBELS: Range = Range::between(-1000.0, 1000.0);
const RICIAN_K: Range = Range::between(0.0, 1000.0);
pub const NOT_NEGATIVE: Range = Range::between(0.0, f64::MAX);

macro_rules! fields {
    ($($variant:ident $name:literal $range:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Field { $($variant,)* }

        impl Field {
            pub const ALL: &[Field] = &[$(Field::$variant,)*];

            /// The JSON name, or the path for one link's value: `rician_k/sr`.
            pub fn name(self) -> &'static str {
                match self { $(Field::$variant => $name,)* }
            }

            #[inline]
            pub fn named(name: &str) -> Option<Field> {
                match name { $($name => Some(Field::$variant),)* _ => None }
            }

            pub fn range(self) -> Range {
                match self { $(Field::$variant => $range,)* }
            }
        }
    };
}

// A user's fields come first. A field that can be given per link is followed by its three links.
fields! {
    Ps "ps" POSITIVE,
    PsDbm "ps_dbm" DECIBELS,
    DistanceSr "d_sr" POSITIVE,
    DistanceSd "d_sd" POSITIVE,
    DistanceRd "d_rd" POSITIVE,
    LossSr "loss_sr_db" DECIBELS,
    LossSd "loss_sd_db" DECIBELS,
    LossRd "loss_rd_db" DECIBELS,
    NoiseRelay "noise_relay" POSITIVE,
    NoiseRelayDbm "noise_relay_dbm" DECIBELS,
    NoiseDest "noise_dest" POSITIVE,
    NoiseDestDbm "noise_dest_dbm" DECIBELS,
    Subchannels "subchannels" Range::whole(1.0, u32::MAX as f64),
    RicianK "rician_k" RICIAN_K,
    RicianKSr "rician_k/sr" RICIAN_K,
    RicianKSd "rician_k/sd" RICIAN_K,
    RicianKRd "rician_k/rd" RICIAN_K,
    Weight "weight" POSITIVE,
    MinRate "min_rate" NOT_NEGATIVE,
    MaxPower "max_power" NOT_NEGATIVE,
    MaxPowerDbm "max_power_dbm" DECIBELS,
    MeasuredGain "h2_sr" Range::between(0.0, 1e20),
    Pr "pr" BUDGET,
    PrDbm "pr_dbm" DECIBELS,
    Alpha "alpha" POSITIVE,
    AlphaSr "alpha/sr" POSITIVE,
    AlphaSd "alpha/sd" POSITIVE,
    AlphaRd "alpha/rd" POSITIVE,
    ReferenceLoss "reference_loss_db" DECIBELS,
    ReferenceLossSr "reference_loss_db/sr" DECIBELS,
    ReferenceLossSd "reference_loss_db/sd" DECIBELS,
    ReferenceLossRd "reference_loss_db/rd" DECIBELS,
    SelfInterference "self_interference_db" Range::between(-1000.0, 300.0),
    Fairness "fairness" Range::between(0.0, 20.0),
    Bandwidth "bandwidth_hz" POSITIVE,
}

/// Two ways to give one quantity: linear or a distance first, then in decibels.
pub type Spellings = [Field; 2];

pub const SOURCE_POWER: Spellings = [Field::Ps, Field::PsDbm];
pub const RELAY_POWER: Spellings = [Field::Pr, Field::PrDbm];
pub const NOISE_RELAY: Spellings = [Field::NoiseRelay, Field::NoiseRelayDbm];
pub const NOISE_DEST: Spellings = [Field::NoiseDest, Field::NoiseDestDbm];
pub const MAX_POWER: Spellings = [Field::MaxPower, Field::MaxPowerDbm];
pub const POWERS: [Spellings; 5] = [SOURCE_POWER, RELAY_POWER, NOISE_RELAY, NOISE_DEST, MAX_POWER];
/// Indexed by [`Link`].
pub const LOSSES: [Spellings; 3] = [
    [Field::DistanceSr, Field::LossSr],
    [Field::DistanceSd, Field::LossSd],
    [Field::DistanceRd, Field::LossRd],
];
pub const LINKS: [Link; 3] = [Link::SourceRelay, Link::SourceDestination, Link::RelayDestination];

impl Field {
    pub const COUNT: usize = Self::ALL.len();
    /// How many fields a user can give. The rest stand only at the top of a request.
    pub const PER_USER: usize = Self::Pr as usize;

    const PER_LINK: [Field; 3] = [Self::RicianK, Self::Alpha, Self::ReferenceLoss];

    /// Whether this field can also be given link by link.
    pub fn is_per_link(self) -> bool {
        Self::PER_LINK.contains(&self)
    }

    /// One link's part of such a field.
    pub fn of_link(self, link: Link) -> Field {
        Self::ALL[self as usize + 1 + link as usize]
    }

    /// The field that this is one link's part of, or else itself.
    #[inline]
    pub fn whole(self) -> Field {
        let holds = |whole: &Field| (self as usize).wrapping_sub(*whole as usize) <= LINKS.len();
        Self::PER_LINK.into_iter().find(holds).unwrap_or(self)
    }

    #[inline]
    pub fn is_of_one_link(self) -> bool {
        self.whole() != self
    }

    /// Both ways to give this field's quantity, if there are two.
    pub fn spellings(self) -> Option<Spellings> {
        POWERS.into_iter().chain(LOSSES).find(|pair| pair.contains(&self))
    }
}
