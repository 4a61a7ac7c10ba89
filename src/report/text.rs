//! Keeping a user's text as text in HTML, SVG and addresses.

use std::borrow::Cow;

use minijinja::HtmlEscape;

/// Replaces what XML forbids, what a reader cannot see and what would reorder the text around it.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(|c| stand_in(c) == c) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.chars().map(stand_in).collect())
    }
}

fn stand_in(c: char) -> char {
    match c {
        '\t' | '\n' | '\r' => c,
        // Unicode has a picture of each of these, from U+2400 on.
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(c)).unwrap_or('\u{fffd}'),
        '\x7f'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => c,
    }
}

/// Text as the content of an XML element.
pub fn xml(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

/// Text as HTML, with what is between two backticks as code. A backtick with no partner stays.
pub fn html_with_code(text: &str) -> String {
    let escaped = HtmlEscape(&printable(text)).to_string();
    let (mut html, mut rest) = (String::new(), escaped.as_str());
    while let Some((before, after)) = rest.split_once('`')
        && let Some((code, after)) = after.split_once('`')
    {
        html += &format!("{before}<code>{code}</code>");
        rest = after;
    }
    html + rest
}

/// Percent-encodes every byte but letters, digits and those of `keep`.
pub fn percent_encode(text: &str, keep: &[u8]) -> String {
    let mut encoded = String::with_capacity(text.len());
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || keep.contains(&byte) {
            encoded.push(char::from(byte));
        } else {
            encoded.push_str(&format!("%{byte:02X}"));
        }
    }
    encoded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backticks_become_code_and_markup_stays_text() {
        assert_eq!(
            html_with_code("<i> `a<b` & `\0`, `c"),
            "&lt;i&gt; <code>a&lt;b</code> &amp; <code>␀</code>, `c"
        );
    }
}
