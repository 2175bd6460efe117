//! From bytes to text with `\n` line ends and ASCII spaces, minus signs and quotes.
//!
//! Data is ASCII in every code page. So bytes that are not UTF-8 become U+FFFD, which is harmless in a
//! comment or a title and an error anywhere else.

use std::borrow::Cow;

use crate::error::{ReadError, Result};

pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(not_text()),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ if !bytes.contains(&0) => String::from_utf8_lossy(bytes),
        _ => {
            // UTF-16 without a mark: the high byte of every ASCII character is zero.
            let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
            if 8 * zeros(0).max(zeros(1)) < bytes.len() {
                return Err(not_text());
            }
            utf16(bytes, if zeros(1) > zeros(0) { u16::from_le_bytes } else { u16::from_be_bytes })?
        }
    };
    if text.contains('\0') {
        return Err(not_text());
    }
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n' | b'\t')) {
        return Ok(text);
    }
    let text = without_colours(&text);
    // Some editors end a file with the DOS mark, Ctrl-Z.
    Ok(text.trim_end_matches('\x1A').replace("\r\n", "\n").chars().filter_map(plain).collect())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, str>> {
    let (pairs, []) = bytes.as_chunks() else { return Err(not_text()) };
    Ok(char::decode_utf16(pairs.iter().copied().map(unit)).map(|c| c.unwrap_or('\u{FFFD}')).collect())
}

/// Takes out the escapes, such as `ESC[1;31m`, that the log of a terminal holds.
fn without_colours(text: &str) -> Cow<'_, str> {
    let mut pieces = text.split("\x1B[");
    let mut kept = Cow::Borrowed(pieces.next().unwrap_or(""));
    for piece in pieces {
        let command = piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        // Any other command moves the cursor, so the text is not what was seen.
        kept.to_mut().extend(command.strip_prefix(['m', 'K']).map_or(["\x1B[", piece], |rest| ["", rest]));
    }
    kept
}

fn not_text() -> ReadError {
    ReadError::without_line("this is not text in UTF-8 or UTF-16: save it as plain text")
}

/// What a word processor or a PDF file made of an ASCII character, undone.
fn plain(c: char) -> Option<char> {
    Some(match c {
        '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{2060}' => return None,
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\u{2212}' | '\u{2010}'..='\u{2013}' => '-',
        '“' | '”' | '„' => '"',
        '‘' | '’' => '\'',
        '\u{FF01}'..='\u{FF5E}' => char::from((u32::from(c) - 0xFEE0) as u8),
        '\n' | '\t' => c,
        _ if c.is_whitespace() => ' ',
        _ => c,
    })
}
