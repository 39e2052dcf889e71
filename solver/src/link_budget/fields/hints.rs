//! What to say about a name that is no field's.
//!
//! A name is suggested only where renaming is the whole cure. A quantity that we take in another
//! unit, or with the other sign, gets the way to convert it. Anything else gets nothing, since a
//! wrong guess that is obeyed gives a wrong answer.

use super::table::{ALL, Field};
use crate::link_budget::echo::echo;

/// Words that name a unit, each with our own unit that it is or converts to, and how.
const UNITS: &[(&[&str], &str, &str)] = &[
    (&["mw"], "mW", ""),
    (&["dbm"], "dBm", ""),
    (&["db"], "dB", ""),
    (&["hz"], "Hz", ""),
    (&["bps"], "bit/s", ""),
    (&["lin", "linear"], "linear", ""),
    (&["w", "watt", "watts"], "mW", "multiply watts by 1,000"),
    (&["dbw"], "dBm", "add 30 to dBW"),
    (&["db"], "linear", "give 10^(dB/10)"),
    (&["lin", "linear"], "dB", "give 10·log10 of a linear value"),
    (&["dbi"], "dB", "add both ends' dBi"),
    (&["khz"], "Hz", "multiply kHz by 1e3"),
    (&["mhz"], "Hz", "multiply MHz by 1e6"),
    (&["ghz"], "Hz", "multiply GHz by 1e9"),
    (&["kbps"], "bit/s", "multiply kbit/s by 1e3"),
    (&["mbps"], "bit/s", "multiply Mbit/s by 1e6"),
    (
        &["m", "metres", "meters", "km"],
        "length",
        "use metres with a `path_loss`, and otherwise the unit at which `reference_loss_db` holds",
    ),
    (&["deg", "degrees"], "degrees", ""),
    (&["percent", "pct"], "share", "divide a percentage by 100"),
];

/// Quantities that others use: a word from each group must be in the name. `LINK` stands for the
/// link that it names.
const FOREIGN: &[(&[&[&str]], &str)] = &[
    (
        &[&["antenna", "ant"], &["gain"]],
        "give both ends' gains together as `antenna_gain_db`, a number or one a link",
    ),
    (
        &[&["cancellation", "cancelation", "isolation", "suppression", "sic"]],
        "negate a cancellation in dB, and give it as `self_interference_db`, as in −110",
    ),
    (
        &[&["gain", "pathgain", "g"], &["db"]],
        "negate a channel gain in dB, and give it as `loss_LINK_db`",
    ),
    (&[&["gain", "gains", "pathgain"]], "give −10·log10 of a linear power gain as `loss_LINK_db`"),
    (
        &[&["rsrp", "rssi", "rx", "received"]],
        "subtract the received power from the transmit power, both in dBm on the same resource, and give that as `loss_LINK_db`",
    ),
    (
        &[&["noise", "n0"], &["hz", "density", "psd", "n0"]],
        "give a density's excess over −174 dBm/Hz as `noise_figure_relay_db` and `noise_figure_dest_db`, with `bandwidth_hz`",
    ),
    (
        &[&["k", "kfactor", "rician", "rice"], &["db", "factor", "kfactor"]],
        "`rician_k` is linear, so give 10^(dB/10) for a K in dB",
    ),
    (
        &[&["lat", "latitude", "lon", "lng", "longitude"]],
        "give a position in decimal degrees as `lat` and `lon`",
    ),
    (&[&["cqi"]], "convert it to a mean SNR, and give that as `snr_LINK_db`"),
    (
        &[&["mcs"]],
        "name an `mcs_table`, and the answer has each user's `mcs`; for an MCS that stands for a measurement, give the mean SNR as `snr_LINK_db`",
    ),
    (
        &[&["snr", "sinr"]],
        "each link has a mean SNR of its own, in dB: `snr_sr_db`, `snr_sd_db` and `snr_rd_db`",
    ),
    (
        &[&["nf", "figure"]],
        "each receiver has a noise figure of its own, in dB: `noise_figure_relay_db` and `noise_figure_dest_db`",
    ),
    (
        &[&["noise"]],
        "each receiver has a noise of its own, on one subchannel: `noise_relay` and `noise_dest` in mW, or each with `_dbm`",
    ),
];

/// Why `name` is refused, and its cure if one is known. `allowed` picks the fields that may stand
/// where it does.
pub fn unknown_field(name: &str, allowed: impl Fn(Field) -> bool) -> String {
    format!(
        "unknown field `{}`{}",
        echo(name),
        cure(name, allowed).map_or(String::new(), |cure| format!("; {cure}"))
    )
}

pub fn cure(name: &str, allowed: impl Fn(Field) -> bool) -> Option<String> {
    let given = words(&echo(name));
    let fields = || ALL.iter().copied().filter(|&field| allowed(field));
    let names = |field: Field| {
        [field.name()].into_iter().chain(field.row().also_called.iter().copied()).map(words)
    };
    let rename = |field: Field| match field.name().split_once('/') {
        Some((whole, part)) => {
            format!("did you mean `{part}` inside `{whole}`, which is `{}`?", field.name())
        }
        None => format!("did you mean `{}`?", field.name()),
    };
    if let Some(field) = fields().find(|&field| names(field).any(|own| same_words(&own, &given))) {
        return Some(rename(field));
    }

    let (stem, unit) = split_unit(&given);
    let of_stem = |&field: &Field| names(field).any(|own| same_words(&split_unit(&own).0, &stem));
    let spellings: Vec<Field> =
        fields().filter(|field| of_stem(field) && !field.row().unit.is_empty()).collect();
    if !spellings.is_empty() {
        let ways =
            UNITS.iter().filter(|(units, ..)| unit.is_some_and(|unit| units.contains(&unit)));
        let way = ways
            .filter_map(|(_, own, how)| {
                Some((*spellings.iter().find(|f| f.row().unit == *own)?, *how))
            })
            .next();
        let in_unit = |field: &Field| match field.row().unit {
            unit @ ("length" | "share") => format!("`{}` is a {unit}", field.name()),
            "linear" => format!("`{}` is linear", field.name()),
            unit => format!("`{}` is in {unit}", field.name()),
        };
        return Some(match way {
            Some((field, "")) => rename(field),
            Some((field, how)) => format!("{}: {how}", in_unit(&field)),
            None => format!(
                "mind the unit: {}",
                spellings.iter().map(in_unit).collect::<Vec<_>>().join(", and ")
            ),
        });
    }

    let mut misspelt = fields().filter(|field| is_misspelling(&given, &words(field.name())));
    if let (Some(field), None) = (misspelt.next(), misspelt.next()) {
        return Some(rename(field));
    }
    let has = |group: &&[&str]| given.iter().any(|word| group.contains(&word.as_str()));
    let (_, how) = FOREIGN.iter().find(|(groups, _)| groups.iter().all(has))?;
    let link = ["sr", "sd", "rd"].into_iter().find(|link| has(&&[*link][..]));
    Some(match link {
        None if how.contains("LINK") => {
            how.replace("LINK", "sr") + ", or likewise with `sd` or `rd`"
        }
        _ => how.replace("LINK", link.unwrap_or_default()),
    })
}

/// In lower case, split at separators and at the humps of camel case.
pub fn words(name: &str) -> Vec<String> {
    let name = name
        .replace("dB", "Db")
        .replace("mW", "Mw")
        .replace("kHz", "Khz")
        .replace("MHz", "Mhz")
        .replace("GHz", "Ghz");
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in name.chars() {
        spaced.extend((last.is_lowercase() && c.is_uppercase()).then_some(' '));
        spaced.extend(c.to_lowercase());
        last = c;
    }
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// The same letters, or the same words in another order.
fn same_words(a: &[String], b: &[String]) -> bool {
    a.concat() == b.concat() || a.len() == b.len() && a.iter().all(|word| b.contains(word))
}

fn split_unit(words: &[String]) -> (Vec<String>, Option<&str>) {
    let is_unit = |word: &String| UNITS.iter().any(|(units, ..)| units.contains(&word.as_str()));
    let mut units = words.iter().filter(|word| is_unit(word));
    match (units.next(), units.next()) {
        (Some(unit), None) => {
            (words.iter().filter(|word| !is_unit(word)).cloned().collect(), Some(unit))
        }
        _ => (words.to_vec(), None),
    }
}

/// One slip of the fingers, in a long word and not at its start. Short words carry a name's link,
/// unit and direction, as `sr`, `dbm` and `min` do, so there one letter changes the meaning.
fn is_misspelling(given: &[String], own: &[String]) -> bool {
    let mut differing = given.iter().zip(own).filter(|(given, own)| given != own);
    let (Some((typed, meant)), None) = (differing.next(), differing.next()) else { return false };
    given.len() == own.len()
        && meant.len() >= 4
        && typed.chars().next() == meant.chars().next()
        // One subchannel may be an index, where ours is a count.
        && typed != "subchannel"
        && strsim::damerau_levenshtein(typed, meant) == 1
}
