//! Quantities from other conventions, and how to convert each to our fields.

use self::Advice::{ForLink, Plain};
use crate::choices::Link;
use crate::fields::relations::Way;

enum Advice {
    Plain(&'static str),
    /// The words end with the field that gives the name's link in this way.
    ForLink(&'static str, Way),
}

/// A name must have a word from each group.
type Groups = &'static [&'static [&'static str]];

const ANTENNA_GAIN: Advice =
    Plain("give both ends' gains together as `antenna_gain_db`, a number or one a link");
const TX_POWER: Advice =
    Plain("give a transmit power in dBm, as `ps_dbm` for a source and as `pr_dbm` for a relay");
const PRB_WIDTH: Advice = Plain(
    "for NR give the subcarrier spacing as `scs_khz`; otherwise give the width of one PRB, not the carrier's, as `bandwidth_hz`",
);
const ANTENNAS: Advice = Plain(
    "give the receive antennas of the relay or the destination, not the UE's, as `antennas`, a number or one a link",
);
const GRANTS: Advice =
    Plain("give the most users that the control channel can grant in a slot as `max_grants`");
const PRBS: &[&str] = &["prb", "prbs", "nprb", "rb", "rbs", "nrb"];

/// The first row that fits applies, so a narrow one stands before a wide one.
#[rustfmt::skip]
const FOREIGN: &[(Groups, Advice)] = &[
    // The link budget.
    (&[&["dbi", "dbd"]], ANTENNA_GAIN),
    (&[&["antenna", "ant", "tx", "rx"], &["gain"]], ANTENNA_GAIN),
    (&[&["cancellation", "cancelation", "isolation", "suppression", "sic"]],
        Plain("negate a cancellation in dB, and give it as `self_interference_db`, as in −110")),
    (&[&["gain", "pathgain", "g"], &["db"]],
        ForLink("an antenna's gain is `antenna_gain_db`; negate a channel gain in dB, and give it as", Way::Loss)),
    (&[&["gain", "gains", "pathgain"]],
        ForLink("an antenna's gain is `antenna_gain_db`; give −10·log10 of a channel's linear power gain as", Way::Loss)),
    (&[&["noise", "n0"], &["hz", "density", "psd", "n0"]],
        Plain("give a density's excess over −174 dBm/Hz as `noise_figure_relay_db` and `noise_figure_dest_db`, with `bandwidth_hz`")),
    (&[&["nf", "figure"]],
        Plain("each receiver has a noise figure of its own, in dB: `noise_figure_relay_db` and `noise_figure_dest_db`")),
    (&[&["k", "kfactor", "rician", "rice"], &["db", "factor", "kfactor"]],
        Plain("`rician_k` is linear, so give 10^(dB/10) for a K in dB")),
    (&[&["eirp", "erp"]],
        Plain("give the power into the antenna as `ps_dbm` for a source or `pr_dbm` for a relay, and the gain as `antenna_gain_db`")),
    (&[&["tx", "transmit"], &["power", "pwr", "dbm"]], TX_POWER),
    (&[&["txpower", "txpwr", "ptx", "pcmax"]], TX_POWER),
    (&[&["phr", "headroom"]],
        Plain("a power headroom is not an input; give the UE's most power as `ps_dbm` and its links as losses, or beside SNRs the PRBs that it can fill as `max_subchannels`")),

    (&[&["antennas", "nrx", "nant", "branches"]], ANTENNAS),
    (&[&["n", "nb", "nof", "num"], &["rx", "ant", "antenna"]], ANTENNAS),
    (&[&["shadowing", "shadow", "margin"]],
        Plain("negate a margin in dB, and give it as `snr_offset_db`, as in −8")),

    // A scheduler's words.
    (&[&["olla"]],
        Plain("give the outer loop's offset as `snr_offset_db`, which is added to the SNRs, so a back-off is negative")),
    (&[&["bsr", "buffer", "queue", "backlog"]],
        Plain("give the data that is waiting as `buffer_bytes`, with `scs_khz` or `slot_seconds`; a BSR's index must first be turned into bytes")),
    (&[&["tti", "slot"], &["ms", "us", "s", "duration", "length", "tti"]],
        Plain("for NR give `scs_khz`, which sets the slot's length; otherwise give that in seconds as `slot_seconds`")),
    (&[&["scs", "numerology", "subcarrier"]], PRB_WIDTH),
    (&[&["bandwidth", "bw"]], PRB_WIDTH),
    (&[PRBS, &["min", "minimum"]],
        Plain("a PRB is a subchannel here: give the fewest that a grant may have as `min_subchannels`")),
    (&[&["pdcch", "dci", "dcis", "cce", "cces"]], GRANTS),
    (&[&["max"], &["ue", "ues", "users", "grants", "puschs"], &["slot", "tti", "scheduled"]], GRANTS),
    (&[PRBS],
        Plain("a PRB is a subchannel here: give the band's as `total_subchannels`, and a user's as `subchannels` or at most `max_subchannels`")),
    (&[&["bler"]],
        Plain("give a target BLER as `outage_target`, a share such as 0.1; a measured one steers your outer loop, whose offset is `snr_offset_db`")),
    (&[&["5qi", "qci", "priority"]],
        Plain("give a priority as `weight`, where more is better, and a guaranteed rate as `min_rate_bps`")),
    (&[&["snr", "sinr"], &["threshold", "thresholds", "required"]],
        Plain("give the SNR that each MCS needs, in dB, as `mcs_snr_db`")),
    (&[&["mcs", "cqi"], &["table"]],
        Plain("`mcs_table` names one of NR's, and `mcs_bits` gives any other")),
    (&[&["cqi"]], ForLink("convert it to a mean SNR, and give that as", Way::Snr)),
    (&[&["mcs"], &["max", "maximum", "highest", "limit", "cap"]],
        Plain("the highest index at which a source may send is `max_mcs`")),
    (&[&["mcs"]],
        ForLink("an MCS is chosen for you, up to `max_mcs`, from `mcs_table` or `mcs_bits`; for one that stands for a measurement, give the mean SNR as", Way::Snr)),

    // Places.
    (&[&["features", "geometry"]],
        Plain("GeoJSON is not read; give each point as `lat` and `lon`, in JSON or in a CSV file")),
    (&[&["lat", "latitude", "lon", "lng", "longitude"]],
        Plain("give a position in decimal degrees as `lat` and `lon`")),
    (&[&["altitude", "alt", "elevation", "elev", "asl", "amsl"]],
        Plain("`z` is the height above the ground, in metres; from one above the sea, subtract the ground's")),
    (&[&["height", "agl"]], Plain("give the height above the ground, in metres, as `z`")),

    // Words that are also part of many other names.
    (&[&["snr", "sinr"]],
        Plain("each link has a mean SNR of its own, in dB: `snr_sr_db`, `snr_sd_db` and `snr_rd_db`")),
    (&[&["noise"]],
        Plain("each receiver has a noise of its own, on one subchannel: `noise_relay` and `noise_dest` in mW, or each with `_dbm`")),
    (&[&["bps", "kbps", "mbps", "kbit", "mbit", "bitrate", "throughput"]],
        Plain("give a rate in bit/s, so 2e6 for 2 Mbit/s: a required one as `min_rate_bps`, and a limit as `max_rate_bps`")),
    (&[&["rsrp", "rssi", "rx", "received"]],
        ForLink("subtract the received power from the transmit power, both in dBm on the same resource, and give that as", Way::Loss)),
    (&[&["name", "rnti", "crnti", "imsi"]], Plain("a user's or a relay's own name is its `id`")),
];

/// What to do about a name of these words.
pub fn advice(words: &[String]) -> Option<String> {
    let has = |group: &[&str]| words.iter().any(|word| group.contains(&word.as_str()));
    let (_, advice) = FOREIGN.iter().find(|(groups, _)| groups.iter().copied().all(has))?;
    let link = Link::ALL.into_iter().find(|link| has(&[link.key()]));
    Some(match (advice, link) {
        (Plain(words), _) => (*words).to_owned(),
        (ForLink(words, way), Some(link)) => format!("{words} `{}`", way.of(link).name()),
        (ForLink(words, way), None) => {
            format!("{words} `{}`, or likewise with `sd` or `rd`", way.of(Link::SourceRelay).name())
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fields::Field;

    #[test]
    fn advice_names_only_fields_that_there_are() {
        for (_, Plain(words) | ForLink(words, _)) in FOREIGN {
            for name in words.split('`').skip(1).step_by(2).filter(|name| !name.starts_with('_')) {
                assert!(Field::find(name).is_some(), "{name}");
            }
        }
    }
}
