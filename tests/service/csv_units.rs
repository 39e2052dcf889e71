//! Units in a CSV file's headings, in a row below them, and in its cells.

use crate::csv::allocate;

#[test]
fn units_shares_flags_and_spaces_read_as_they_are_meant() {
    let flags = ["--set=bandwidth_hz=1e6", "--set=ps=null"];
    let want = allocate(
        &flags,
        "d_sr,d_sd,ps,min_rate_bps,outage_target,weight\n0.2,1.3,4,1e5,0.073,0\n0.4,0.9,6,0,0.1,1\n",
    );
    assert_eq!((want.0, &*want.2), (0, ""));
    for file in [
        "d_sr (m),D_SD [m],ps (mW),Min rate (bit/s),outage_target,weight\n0.2,1.3,4,1e5,7.3%,FALSE\n0.4,0.9,6,0,10 %,True\n",
        "d_sr_m;d_sd_m;ps_mw;min_rate_bps (bps);outage target (%);weight\n0,2;1,3;4;1e5;7,3;0\n0,4;0,9;6;0;10%;1\n",
        "d_sr,d_sd,ps,min_rate,outage_target,weight\nm,[m],mW,bit/s,%,-\n0.2,1.3,4,1e5,7.3,0\n0.4,0.9,6,0,10,1\n",
        "# d_sr (m) d_sd ps min_rate_bps outage_target weight\n2.0e-01 1.3e+00 4 1e5 7.3e-02 0\n  0.4  0.9 6 0 0.1 1\n",
        "# d_sr,d_sd,ps,min_rate_bps,outage_target,weight\n0.2 1.3 4 1e5 0.073 0\n0.4 0.9 6 0 0.1 1\n",
        "# d_sr d_sd ps min_rate_bps outage_target weight\n# 1 1 1 0 0.1 1\n0.2 1.3 4 1e5 0.073 0\n0.4 0.9 6 0 0.1 1\n# the end\n",
        "d_sr,d_sd,ps,Minimum rate in bit/sec,outage_target,weight,subchannels (PRBs)\n0.2,1.3,4,1e5,0.073,0,1\n0.4,0.9,6,0,0.1,1,1\n",
        "|d_sr|d_sd|ps|min_rate_bps|outage_target|weight|\n|--|--|--|--|--|--:|\n|0.2|1.3|4|1e5|0.073|0|\n|0.4|0.9|6|0|0.1|1|\n",
    ] {
        assert_eq!(allocate(&flags, file), want, "{file}");
    }
}

#[test]
fn a_rate_in_a_multiple_of_bits_a_second_is_converted_exactly() {
    let flags = ["--set=bandwidth_hz=1e6", "--set=min_rate_bps=5e4"];
    let want = allocate(
        &flags,
        "d_sr,d_sd,min_rate_bps,max_rate_bps\n0.2,1.3,3700000,inf\n0.4,0.9,,2010000\n",
    );
    assert_eq!((want.0, &*want.2), (0, ""));
    for file in [
        "d_sr,d_sd,Min rate (Mbit/s),max_rate_mbps\n0.2,1.3,3.7,inf\n0.4,0.9,,2.01\n",
        "d_sr;d_sd;Required rate (Mbps);MBR [kbit/sec]\n0,2;1,3;3,7;∞\n0,4;0,9;NA;2010\n",
        "d_sr (m),d_sd,Min rate (Mbit/s),max_rate_bps\nm,m,Mbps,bit/s\n0.2,1.3,3.7,inf\n0.4,0.9,,2010000\n",
        "d_sr,d_sd,min_rate,max_rate\nm,m,kbps,Gbps\n0.2,1.3,3.7e3,inf\n0.4,0.9,,2.01e-3\n",
    ] {
        assert_eq!(allocate(&flags, file), want, "{file}");
    }
}

#[test]
fn a_heading_for_a_rate_that_names_no_unit_is_refused() {
    let under =
        |heading: &str| allocate(&["--format=csv"], format!("d_sr,d_sd,{heading}\n0.2,1.3,0.5\n"));
    for heading in ["Min rate", "MaxRate"] {
        let (code, _, message) = under(heading);
        assert!(code == 1 && message.contains(&format!("write `{heading} (Mbit/s)`")), "{message}");
    }
    for heading in ["MIN_RATE", "Min rate (bit/s/Hz)", "Max spectral efficiency"] {
        assert_eq!(under(heading).2, "", "{heading}");
    }
}
