//! The units that people write in a name or a heading, and how each relates to one of ours.

use super::unit::Unit::{
    self, BitsPerHertz, BitsPerSecond, Bytes, Db, Dbm, Degrees, Hertz, Length, Linear, Milliwatts,
    Seconds, Share, Subchannels,
};
use Scale::{ByHand, PowerOfTen, Ratio, Same};

/// How a number in a written unit becomes one in ours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Same,
    PowerOfTen(i8),
    /// A numerator and a denominator, so that a whole number is rounded only once.
    Ratio(f64, f64),
    /// Only the author can tell, or it is no factor.
    ByHand,
}

pub struct WrittenUnit {
    /// In lower case, with a slash between the words.
    pub ways: &'static [&'static str],
    pub ours: Unit,
    pub scale: Scale,
    /// How to convert it, where that can be said.
    pub advice: &'static str,
}

const fn unit(
    ways: &'static [&'static str],
    ours: Unit,
    scale: Scale,
    advice: &'static str,
) -> WrittenUnit {
    WrittenUnit { ways, ours, scale, advice }
}

const ANY_LENGTH: &str =
    "use metres with a `path_loss`, and otherwise the unit at which `reference_loss_db` holds";
const BOTH_GAINS: &str = "add both ends' dBi, for each link by itself, as in `antenna_gain_db/sr`";

/// Of two rows with one word, the first that suits the field holds.
static UNITS: &[WrittenUnit] = &[
    unit(&["mw"], Milliwatts, Same, ""),
    unit(&["w", "watt", "watts"], Milliwatts, PowerOfTen(3), "multiply watts by 1,000"),
    unit(&["k/w", "u/w", "µ/w"], Milliwatts, ByHand, ""),
    unit(&["dbm"], Dbm, Same, ""),
    unit(&["dbw", "db/w"], Dbm, ByHand, "add 30 to dBW"),
    unit(&["dbm/hz"], Dbm, ByHand, ""),
    unit(&["db"], Db, Same, ""),
    unit(&["lin", "linear"], Linear, Same, ""),
    unit(&["db"], Linear, ByHand, "give 10^(dB/10)"),
    unit(&["lin", "linear"], Db, ByHand, "give 10·log10 of a linear value"),
    unit(&["dbi"], Db, ByHand, BOTH_GAINS),
    unit(&["hz"], Hertz, Same, ""),
    unit(&["khz"], Hertz, PowerOfTen(3), "multiply kHz by 1e3"),
    unit(&["mhz"], Hertz, PowerOfTen(6), "multiply MHz by 1e6"),
    unit(&["ghz"], Hertz, PowerOfTen(9), "multiply GHz by 1e9"),
    unit(&["bps", "bit/s", "bits/s", "b/s"], BitsPerSecond, Same, ""),
    unit(&["kbps", "kbit/s", "kbits/s"], BitsPerSecond, PowerOfTen(3), "multiply kbit/s by 1e3"),
    unit(&["mbps", "mbit/s", "mbits/s"], BitsPerSecond, PowerOfTen(6), "multiply Mbit/s by 1e6"),
    unit(&["gbps", "gbit/s", "gbits/s"], BitsPerSecond, PowerOfTen(9), "multiply Gbit/s by 1e9"),
    // People write these for bytes too.
    unit(&["kb/s", "mb/s", "gb/s", "byte/s", "bytes/s"], BitsPerSecond, ByHand, ""),
    unit(&["bps/hz", "bit/s/hz", "bits/s/hz", "b/s/hz"], BitsPerHertz, Same, ""),
    unit(&["m", "metre", "metres", "meter", "meters", "m/agl"], Length, Same, ANY_LENGTH),
    unit(&["ft", "feet", "ft/agl"], Length, Ratio(3048.0, 1e4), "multiply feet by 0.3048"),
    unit(&["km", "cm", "mm", "yd", "mi", "miles"], Length, ByHand, ANY_LENGTH),
    unit(&["s", "sec", "seconds"], Seconds, Same, ""),
    unit(&["ms"], Seconds, PowerOfTen(-3), "divide milliseconds by 1e3"),
    unit(&["us", "µs"], Seconds, PowerOfTen(-6), "divide microseconds by 1e6"),
    unit(&["bytes", "byte", "octets"], Bytes, Same, ""),
    unit(&["bits"], Bytes, ByHand, "divide bits by 8"),
    unit(&["kb", "kbytes"], Bytes, ByHand, "multiply kB by 1e3"),
    unit(&["deg", "degree", "degrees", "deg/n", "deg/e"], Degrees, Same, ""),
    unit(&["rad"], Degrees, ByHand, ""),
    unit(&["percent", "pct"], Share, PowerOfTen(-2), "divide a percentage by 100"),
    unit(&["prb", "prbs", "rb", "rbs"], Subchannels, Same, ""),
];

/// The units that are written so.
pub fn meanings(written: &str) -> impl Iterator<Item = &'static WrittenUnit> {
    UNITS.iter().filter(move |unit| unit.ways.contains(&written))
}

pub fn is_unit(written: &str) -> bool {
    meanings(written).next().is_some()
}
