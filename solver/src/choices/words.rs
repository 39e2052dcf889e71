//! Enums whose variants callers name by a word.

/// One of a fixed set of words, as a type. The field table takes its words from here, so a new word
/// is a new variant, and the compiler finds each match that lacks it.
pub trait Choice: Copy + 'static {
    const ALL: &[Self];
    /// In the order of [`Self::ALL`].
    const WORDS: &[&str];
}

macro_rules! choice {
    ($(#[$meta:meta])* $name:ident { $($(#[$variant_meta:meta])* $variant:ident $word:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum $name { $($(#[$variant_meta])* $variant,)* }

        impl $crate::choices::words::Choice for $name {
            const ALL: &[Self] = &[$(Self::$variant,)*];
            const WORDS: &[&str] = &[$($word,)*];
        }
    };
}
pub(super) use choice;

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

#[doc(hidden)]
impl Link {
    pub const ALL: [Link; 3] = [Self::SourceRelay, Self::SourceDestination, Self::RelayDestination];

    /// How the fields' names write it.
    pub fn key(self) -> &'static str {
        match self {
            Self::SourceRelay => "sr",
            Self::SourceDestination => "sd",
            Self::RelayDestination => "rd",
        }
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::SourceRelay => "source to relay",
            Self::SourceDestination => "source to destination",
            Self::RelayDestination => "relay to destination",
        }
    }
}

choice! {
    /// An objective before it has its parameters.
    #[derive(Default)]
    ObjectiveName {
        #[default]
        Rate "rate",
        LeastPower "least_power",
        EnergyEfficiency "energy_efficiency",
    }
}

choice! {
    /// What becomes of floors that cannot all be met.
    #[derive(Default)]
    IfInfeasible {
        #[default]
        Refuse "refuse",
        Scale "scale",
        Drop "drop",
    }
}

choice! {
    /// A duplex mode before it has its listening share.
    #[derive(Default)]
    DuplexName {
        #[default]
        Full "full",
        Half "half",
    }
}

choice! {
    PathLossModel {
        FreeSpace "free_space",
        UmaLos "uma_los",
        UmaNlos "uma_nlos",
        UmiLos "umi_los",
        UmiNlos "umi_nlos",
        RmaLos "rma_los",
        RmaNlos "rma_nlos",
        InhLos "inh_los",
        InhNlos "inh_nlos",
    }
}
