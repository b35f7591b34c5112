//! Weather that is described with no world round it.

use crate::InputError;
use crate::notation::{Fields, Node, Reader, Setting, Source};
use crate::schema::WeatherInput;

/// The `weather` of a world that has only these settings, each `weather.path=value`.
pub fn weather_settings(settings: &[String]) -> Result<WeatherInput, InputError> {
    let blank = Source::in_no_file("settings", "(weather: (files: []))");
    let mut tree = Node::parse(blank, &mut InputError::default())?;
    for setting in settings {
        tree.apply(&Setting::parse("--set", setting)?)?;
    }
    let mut reader = Reader::default();
    let mut weather = WeatherInput::default();
    if let Some(fields) = Fields::open(&tree, &["weather"], false, &mut reader) {
        fields.read(("weather", true), &(f64::MIN..=f64::MAX), &mut weather, &mut reader);
    }
    reader.into_problems().or_ok(weather)
}
