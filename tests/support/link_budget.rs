//! The link budget written a second time: from a request's fields to each link's linear loss.

use std::f64::consts::PI;

use serde_json::Value;

pub const LINKS: [&str; 3] = ["sr", "sd", "rd"];

fn from_db(decibels: f64) -> f64 {
    10f64.powf(decibels / 10.0)
}

pub fn power(object: &Value, name: &str) -> Option<f64> {
    object[name].as_f64().or(object[format!("{name}_dbm")].as_f64().map(from_db))
}

fn of_link<'a>(value: &'a Value, link: &str) -> &'a Value {
    if value.is_object() { &value[link] } else { value }
}

/// One user's row, and the request that it is in.
pub struct Given<'a> {
    pub row: &'a Value,
    pub request: &'a Value,
}

impl Given<'_> {
    pub fn either(&self, read: impl Fn(&Value) -> Option<f64>) -> Option<f64> {
        read(self.row).or_else(|| read(self.request))
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.either(|object| object[name].as_f64())
    }

    pub fn per_link(&self, name: &str, link: &str) -> Option<f64> {
        let number = |value: &Value| value.as_f64().or((value == "inf").then_some(f64::INFINITY));
        // A user's one gain is no part of the relay's link.
        let is_hidden = |object: &Value| {
            (name, link) == ("antenna_gain_db", "rd")
                && object[name].is_number()
                && object.get("users").is_none()
        };
        self.either(|object| number(of_link(&object[name], link)).filter(|_| !is_hidden(object)))
    }

    pub fn antennas(&self, link: &str) -> f64 {
        self.per_link("antennas", link).unwrap_or(1.0)
    }

    pub fn source_power(&self) -> f64 {
        self.either(|object| power(object, "ps")).unwrap_or(1.0)
    }

    pub fn noises(&self) -> [f64; 2] {
        ["relay", "dest"].map(|end| {
            let by_figure = |object: &Value| {
                let figure = object[format!("noise_figure_{end}_db")].as_f64()?;
                Some(from_db(figure - 174.0) * self.request["bandwidth_hz"].as_f64()?)
            };
            self.either(|object| power(object, &format!("noise_{end}")).or(by_figure(object)))
                .unwrap_or(1.0)
        })
    }

    /// A link given as an SNR gets the loss that would give it.
    pub fn losses(&self, pr: f64) -> [f64; 3] {
        let (ps, n, noise) = (
            self.source_power(),
            self.number("subchannels").unwrap_or(1.0).max(1.0),
            self.noises(),
        );
        [0, 1, 2].map(|index| {
            let link = LINKS[index];
            let lossless = [ps / (n * noise[0]), ps / (n * noise[1]), pr / noise[1]][index];
            let antennas = self.antennas(link)
                * from_db(self.per_link("antenna_gain_db", link).unwrap_or(0.0));
            let spelled = |object: &Value| {
                let [d, loss, snr] =
                    [format!("d_{link}"), format!("loss_{link}_db"), format!("snr_{link}_db")]
                        .map(|name| &object[name]);
                let blocked =
                    [d, loss, snr].iter().any(|value| value.is_string()).then_some(f64::INFINITY);
                let physical = d
                    .as_f64()
                    .map(|d| self.path_loss(link, d, None))
                    .or(loss.as_f64().map(from_db));
                let by_snr = snr
                    .as_f64()
                    .map(|db| if ps > 0.0 || index == 2 { lossless / from_db(db) } else { 1.0 });
                blocked.or(physical.map(|loss| loss / antennas)).or(by_snr)
            };
            let loss =
                self.either(spelled).unwrap_or_else(|| self.between_positions(index) / antennas);
            let loss = loss / from_db(self.number("snr_offset_db").unwrap_or(0.0));
            let snr = if index == 2 { lossless / n } else { lossless } / loss;
            if snr < 0.999_999e-20 && (index < 2 || pr > 0.0) { f64::INFINITY } else { loss }
        })
    }

    fn between_positions(&self, link: usize) -> f64 {
        let node = |name: &str| {
            ["x", "y", "z"].map(|axis| self.request[name][axis].as_f64().unwrap_or(0.0))
        };
        let source = ["x", "y", "z"].map(|axis| self.number(axis).unwrap_or(0.0));
        let [a, b] = [
            [source, node("relay")],
            [source, node("destination")],
            [node("relay"), node("destination")],
        ][link];
        self.path_loss(
            LINKS[link],
            (a[0] - b[0]).hypot(a[1] - b[1]),
            Some([a[2].max(b[2]), a[2].min(b[2])]),
        )
    }

    fn path_loss(&self, link: &str, d2: f64, heights: Option<[f64; 2]>) -> f64 {
        let model = of_link(&self.request["path_loss"], link).as_str().unwrap_or("none");
        let [hb, hu] = heights.unwrap_or(match &model[..3] {
            "uma" => [25.0, 1.5],
            "umi" => [10.0, 1.5],
            "rma" => [35.0, 1.5],
            "inh" => [3.0, 1.0],
            _ => [0.0; 2],
        });
        let (d, hz, lg) =
            (d2.hypot(hb - hu), self.request["frequency_hz"].as_f64().unwrap_or(1.0), f64::log10);
        let (f, urban_break, rural_break) =
            (hz / 1e9, 4.0 * (hb - 1.0) * (hu - 1.0) * hz / 3e8, 2.0 * PI * hb * hu * hz / 3e8);
        let urban = |fixed: f64, near: f64, relief: f64| match d2 <= urban_break {
            true => fixed + near * lg(d) + 20.0 * lg(f),
            false => {
                fixed + 40.0 * lg(d) + 20.0 * lg(f)
                    - relief * lg(urban_break.powi(2) + (hb - hu).powi(2))
            }
        };
        let rural = |d: f64| {
            20.0 * lg(40.0 * PI * d * f / 3.0)
                + (0.03 * lg(d) - 0.044) * 5f64.powf(1.72)
                + 0.002 * lg(5.0) * d
        };
        let (los, nlos) = match &model[..3] {
            "non" => {
                let setting = |name: &str| of_link(&self.request[name], link).as_f64();
                return from_db(setting("reference_loss_db").unwrap_or(0.0))
                    * d.powf(setting("alpha").unwrap_or(2.0));
            }
            "fre" => return (4.0 * PI * d * hz / 299_792_458.0).powi(2),
            "uma" => {
                (urban(28.0, 22.0, 9.0), 13.54 + 39.08 * lg(d) + 20.0 * lg(f) - 0.6 * (hu - 1.5))
            }
            "umi" => {
                (urban(32.4, 21.0, 9.5), 22.4 + 35.3 * lg(d) + 21.3 * lg(f) - 0.3 * (hu - 1.5))
            }
            "inh" => (32.4 + 17.3 * lg(d) + 20.0 * lg(f), 17.3 + 38.3 * lg(d) + 24.9 * lg(f)),
            _ => (
                if d2 <= rural_break {
                    rural(d)
                } else {
                    rural(rural_break) + 40.0 * lg(d / rural_break)
                },
                161.04 - 7.1 * lg(20.0) + 7.5 * lg(5.0)
                    - (24.37 - 3.7 * (5.0 / hb).powi(2)) * lg(hb)
                    + (43.42 - 3.1 * lg(hb)) * (lg(d) - 3.0)
                    + 20.0 * lg(f)
                    - (3.2 * lg(11.75 * hu).powi(2) - 4.97),
            ),
        };
        from_db(if model.ends_with("nlos") { los.max(nlos) } else { los })
    }
}
