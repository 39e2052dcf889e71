//! The size of an NR transport block on one layer, by 3GPP TS 38.214, 5.1.3.2.
//!
//! Every search, `evaluate` and `simulate` ask [`Sizes`], whose tables are made once for the process.

use std::sync::OnceLock;

use crate::choices::{Link, McsTable};
use crate::problem::frame::{Frame, MOST_PRBS, MOST_SYMBOLS, SUBCARRIERS};

/// The standard counts at most so many elements of a PRB.
pub const MOST_COUNTED: usize = 156;
/// A size is at most so many times the unrounded one, or else the smallest.
pub const MOST_ROUNDING: f64 = 1.053;
pub const SMALLEST_BITS: u32 = 24;
/// srsRAN's limit on the code rate with the CRC.
const HIGHEST_CODE_RATE: f64 = 0.95;

/// Table 5.1.3.2-1.
#[rustfmt::skip]
const SMALL_SIZES: [u32; 93] = [
    24, 32, 40, 48, 56, 64, 72, 80, 88, 96, 104, 112, 120, 128, 136, 144, 152, 160, 168, 176, 184, 192, 208, 224, 240,
    256, 272, 288, 304, 320, 336, 352, 368, 384, 408, 432, 456, 480, 504, 528, 552, 576, 608, 640, 672, 704, 736, 768,
    808, 848, 888, 928, 984, 1032, 1064, 1128, 1160, 1192, 1224, 1256, 1288, 1320, 1352, 1416, 1480, 1544, 1608, 1672,
    1736, 1800, 1864, 1928, 2024, 2088, 2152, 2216, 2280, 2408, 2472, 2536, 2600, 2664, 2728, 2792, 2856, 2976, 3104,
    3240, 3368, 3496, 3624, 3752, 3824,
];
const LARGEST_SMALL: u32 = SMALL_SIZES[SMALL_SIZES.len() - 1];

/// In bits, for so many PRBs of so many data elements. The numbers here are the standard's own.
pub fn size(prbs: usize, elements: usize, order: f64, code_rate: f64) -> u32 {
    let unrounded = (prbs * elements.min(MOST_COUNTED)) as f64 * order * code_rate;
    if unrounded <= LARGEST_SMALL.into() {
        let whole = unrounded as u32;
        let shift = whole.max(1).ilog2().saturating_sub(6).max(3);
        let quantised = whole >> shift << shift;
        return SMALL_SIZES[SMALL_SIZES.partition_point(|&size| size < quantised)];
    }
    let step = 1 << (((unrounded - 24.0) as u32).ilog2() - 5);
    let quantised = (((unrounded - 24.0) / f64::from(step)).round() as u32 * step).max(3840);
    let code_blocks = match quantised {
        _ if code_rate <= 0.25 => (quantised + 24).div_ceil(3816),
        8425.. => (quantised + 24).div_ceil(8424),
        _ => 1,
    };
    (quantised + 24).next_multiple_of(8 * code_blocks) - 24
}

/// In bytes, and 0 for a block that may not be used.
fn usable_bytes(prbs: usize, elements: usize, order: f64, code_rate: f64) -> u32 {
    let bits = size(prbs, elements, order, code_rate);
    let crc = if bits > LARGEST_SMALL { 24 } else { 16 };
    let coded = (prbs * elements) as f64 * order;
    if f64::from(bits + crc) / coded <= HIGHEST_CODE_RATE { bits / 8 } else { 0 }
}

/// By MCS. No table has more.
pub type Row = [u32; 32];

/// One frame's blocks.
#[derive(Clone, Copy)]
pub struct Sizes([&'static [Row]; 3]);

impl Sizes {
    pub fn of(frame: Frame) -> Self {
        const ELEMENTS: usize = SUBCARRIERS * MOST_SYMBOLS + 1;
        static TABLES: [[OnceLock<Box<[Row]>>; ELEMENTS]; 3] =
            [const { [const { OnceLock::new() }; _] }; _];
        Self(Link::ALL.map(|link| {
            let elements = frame.elements(link);
            &**TABLES[frame.table as usize][elements].get_or_init(|| rows(frame.table, elements))
        }))
    }

    /// The bytes of each MCS on so many PRBs, or 0 where it may not be used.
    #[inline]
    pub fn on(self, link: Link, prbs: usize) -> &'static Row {
        &self.0[link as usize][prbs]
    }
}

fn rows(table: McsTable, elements: usize) -> Box<[Row]> {
    let row = |prbs| {
        let mut row = Row::default();
        for (bytes, (order, code_rate)) in row.iter_mut().zip(table.rows()) {
            *bytes = usable_bytes(prbs, elements, order, code_rate);
        }
        row
    };
    (0..=MOST_PRBS).map(row).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;
    use crate::choices::Choice;

    #[test]
    fn each_size_is_that_of_py3gpp_and_srsran() {
        let cases = include_str!("../../../tests/cases/block_sizes.json");
        for case in serde_json::from_str::<Vec<Value>>(cases).unwrap() {
            let number = |name: &str| case[name].as_u64().unwrap() as usize;
            let table = McsTable::ALL
                [McsTable::WORDS.iter().position(|&name| case["table"] == name).unwrap()];
            let (order, code_rate) = table.rows().nth(number("mcs")).unwrap();
            let elements = SUBCARRIERS * number("symbols") - number("dmrs_elements");
            assert_eq!(
                size(number("prbs"), elements, order, code_rate) as usize,
                number("tbs_bits"),
                "{case}"
            );
        }
    }

    #[test]
    fn no_size_is_rounded_up_by_more_than_the_bound() {
        for (order, code_rate) in McsTable::ALL.iter().flat_map(|table| table.rows()) {
            for (prbs, elements) in
                (1..=MOST_PRBS).flat_map(|n| (1..=MOST_COUNTED).map(move |e| (n, e)))
            {
                let most = MOST_ROUNDING * (prbs * elements) as f64 * order * code_rate;
                assert!(
                    f64::from(size(prbs, elements, order, code_rate))
                        <= most.max(SMALLEST_BITS.into())
                );
            }
        }
    }
}
