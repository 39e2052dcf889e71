//! The units of the fields.

/// What a field's numbers are measured in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// A word, an index or a plain number.
    None,
    /// Metres with a named path loss, and otherwise the unit of the reference loss.
    Length,
    Degrees,
    Milliwatts,
    Dbm,
    Db,
    /// A ratio that others often give in dB.
    Linear,
    /// A part of 1, which may be written as a percentage.
    Share,
    Hertz,
    Seconds,
    Bytes,
    BitsPerSecond,
    BitsPerHertz,
    Subchannels,
}

impl Unit {
    /// How the manual and the messages write it. A count has none.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::None | Self::Subchannels => "",
            Self::Length => "length",
            Self::Degrees => "degrees",
            Self::Milliwatts => "mW",
            Self::Dbm => "dBm",
            Self::Db => "dB",
            Self::Linear => "linear",
            Self::Share => "share",
            Self::Hertz => "Hz",
            Self::Seconds => "s",
            Self::Bytes => "bytes",
            Self::BitsPerSecond => "bit/s",
            Self::BitsPerHertz => "bit/s/Hz",
        }
    }

    /// Whether a number in it needs no unit beside it.
    pub fn is_plain(self) -> bool {
        matches!(self, Self::None | Self::Subchannels)
    }
}
