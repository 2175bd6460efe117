//! Lists, counts and times in words.

use std::fmt::Display;

use segre_coordinator::status::SearchProgress;

/// The items, with the separator between them.
pub fn list(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// Increasing numbers, with each run of more than three as "5 to 90".
pub fn runs(numbers: &[u64]) -> String {
    let run = |run: &[u64]| match run {
        [first, _, _, .., last] => format!("{first} to {last}"),
        _ => list(run, ", "),
    };
    list(numbers.chunk_by(|a, b| a + 1 == *b).map(run), ", ")
}

/// "1 class", "2 classes".
pub fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// A rough quantity, to about two digits.
pub fn rough(x: f64) -> String {
    match x {
        0.0 => "0".to_owned(),
        0.095..9.95 => format!("{x:.1}"),
        9.95..999.5 => format!("{x:.0}"),
        _ => format!("{x:.1e}"),
    }
}

/// A rough time, in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    let units = [(3.15576e7, "years"), (86_400.0, "days"), (3600.0, "h"), (60.0, "min")];
    let (length, unit) = units.into_iter().find(|(length, _)| seconds >= 2.0 * length).unwrap_or((1.0, "s"));
    format!("{} {unit}", if seconds < 0.095 { "0.1".to_owned() } else { rough(seconds / length) })
}

/// A rough size, in the unit that suits it.
pub fn bytes(count: f64) -> String {
    let units = [(1e12, "TB"), (1e9, "GB")];
    let (size, unit) = units.into_iter().find(|&(size, _)| count >= size).unwrap_or((1e6, "MB"));
    format!("{} {unit}", rough(count / size))
}

/// Rounded down, so that only finished work shows 100%.
pub fn percent(progress: &SearchProgress) -> String {
    if !progress.is_known() {
        return "unknown".to_owned();
    }
    format!("{:.1}%", (progress.share_done() * 1000.0).floor() / 10.0)
}
