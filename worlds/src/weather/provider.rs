//! What providers' files leave unsaid.

use crate::table::{Table, key};

/// A provider's conventions.
pub(super) struct Provider {
    pub(super) name: &'static str,
    /// Its files have all of one of these sets of columns.
    columns: &'static [&'static [&'static str]],
    /// Or this word above the header.
    marker: Option<&'static str>,
    /// Its own names for wind speed, best first, and for direction.
    pub(super) wind: &'static [&'static str],
    pub(super) direction: &'static [&'static str],
    /// The unit of a wind that states none.
    pub(super) wind_unit: Option<&'static str>,
    /// The height of a wind that states none.
    pub(super) height: Height,
    /// Directions that mean calm or variable.
    pub(super) no_direction: &'static [f64],
    /// Whether a row's time is the end of its hour.
    pub(super) stamps_the_end: bool,
}

/// Where a wind of unstated height is taken to be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Height {
    /// At the hub, by the format's definition.
    Hub,
    /// At the hub, for want of better.
    Unknown,
    /// At the usual height of the provider's anemometers.
    Usual(f64),
}

const ANY: Provider = Provider {
    name: "table",
    columns: &[],
    marker: None,
    wind: &[],
    direction: &[],
    wind_unit: None,
    height: Height::Unknown,
    no_direction: &[],
    stamps_the_end: false,
};
const KNMI: Provider = Provider {
    name: "KNMI",
    columns: &[&["yyyymmdd", "fh"], &["stn", "fh"], &["stn", "ff"]],
    wind: &["fh", "ff"],
    direction: &["dd"],
    wind_unit: Some("0.1 m/s"),
    height: Height::Usual(10.0),
    no_direction: &[0.0, 990.0],
    stamps_the_end: true,
    ..ANY
};
const MIDAS: Provider = Provider {
    name: "Met Office MIDAS",
    columns: &[&["obtime", "windspeedunitid"]],
    wind_unit: Some("knots"),
    height: Height::Usual(10.0),
    ..ANY
};

const PROVIDERS: &[Provider] = &[
    Provider { name: "windmoor", columns: &[&["time", "windspeedms"]], height: Height::Hub, ..ANY },
    Provider {
        name: "NOAA NDBC",
        columns: &[&["wspd", "gst"], &["wspd", "wvht"], &["wspd", "mm", "dd", "hh"]],
        wind_unit: Some("m/s"),
        height: Height::Usual(5.0),
        ..ANY
    },
    KNMI,
    Provider { columns: &[&["obendtime"]], stamps_the_end: true, ..MIDAS },
    MIDAS,
    Provider { name: "Open-Meteo", marker: Some("utcoffsetseconds"), ..ANY },
    Provider { name: "WIND Toolkit", marker: Some("datatimezone"), ..ANY },
    Provider {
        name: "Vortex",
        columns: &[&["yyyymmdd", "hhmm", "m"]],
        wind: &["m"],
        direction: &["d"],
        ..ANY
    },
    Provider {
        name: "NORA3",
        columns: &[&["windspeed10m", "windspeed250m"]],
        marker: Some("nora3"),
        wind_unit: Some("m/s"),
        ..ANY
    },
    Provider {
        name: "ERA5",
        columns: &[&["u100", "v100"], &["u10", "v10"], &["swh"]],
        wind_unit: Some("m/s"),
        ..ANY
    },
    Provider { name: "coastDat", columns: &[&["timeyyyymmddhh", "significantwaveheight"]], ..ANY },
    Provider {
        name: "WOMBAT or ORBIT",
        columns: &[&["datetime", "windspeed"]],
        wind_unit: Some("m/s"),
        height: Height::Hub,
        ..ANY
    },
];

impl Provider {
    pub(super) fn of(table: &Table) -> &'static Self {
        let above: String = table.preamble().iter().map(|line| key(line)).collect();
        let has = |name: &&str| table.has(name);
        // A format that defines the height is that format only to the letter.
        let has_exactly = |name: &&str| table.headings().iter().any(|h| key(&h.text) == *name);
        let fits = |provider: &&Self| {
            let is_strict = provider.height == Height::Hub;
            let has_all =
                |set: &&[&str]| set.iter().all(|n| if is_strict { has_exactly(n) } else { has(n) });
            provider.marker.is_some_and(|marker| above.contains(marker))
                || provider.columns.iter().any(has_all)
        };
        PROVIDERS.iter().find(fits).unwrap_or(&ANY)
    }

    /// Whether its files open with pages of their own prose, which mentions many things.
    pub(super) fn has_own_prose(&self) -> bool {
        [KNMI.name, MIDAS.name].contains(&self.name)
    }
}
