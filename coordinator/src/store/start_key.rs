//! The start of a range as bytes that sort as paths do, so that SQLite can list ranges in order.

use segre_solver::Path;

/// Entries up to this size take one byte, from 1 to 253. Nearly all entries of real paths do.
const SMALL: i32 = 126;
/// These come before the four bytes of an entry that is not small.
const FAR_BELOW: u8 = 0;
const FAR_ABOVE: u8 = 255;

/// No entry's bytes begin those of another, so keys compare entry by entry, and a path comes before its extensions.
pub(super) fn start_key(path: &Path) -> Vec<u8> {
    let mut key = Vec::with_capacity(path.0.len());
    for &entry in &path.0 {
        if (-SMALL..=SMALL).contains(&entry) {
            key.push((entry + SMALL + 1) as u8);
        } else {
            // Two's complement keeps the order among numbers of one sign.
            key.push(if entry < 0 { FAR_BELOW } else { FAR_ABOVE });
            key.extend(entry.to_be_bytes());
        }
    }
    key
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_sort_as_paths_do() {
        let entries = [i32::MIN, -70_000, -256, -127, -126, -1, 0, 1, 126, 127, 255, 256, 70_000, i32::MAX];
        let mut paths = vec![Path::default()];
        for first in entries {
            paths.push(Path(vec![first]));
            paths.extend(entries.map(|second| Path(vec![first, second])));
        }
        for a in &paths {
            for b in &paths {
                assert_eq!(start_key(a).cmp(&start_key(b)), a.cmp(b), "{a} and {b}");
            }
        }
    }
}
