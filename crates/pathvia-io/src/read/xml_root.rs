//! The outermost element of an XML text, which names its format.

use quick_xml::events::Event;

/// The element's name, without the prefix of its namespace. `None` if the text does not open like XML.
pub(super) fn name(text: &str) -> Option<&str> {
    let text = Some(text.trim_start()).filter(|text| text.starts_with('<'))?;
    let mut xml = quick_xml::Reader::from_str(text);
    loop {
        let start = xml.buffer_position() as usize;
        match xml.read_event().ok()? {
            Event::Start(_) | Event::Empty(_) => {
                let tag = text.get(start + 1..)?;
                let name = tag.split(|letter: char| letter.is_whitespace() || matches!(letter, '>' | '/')).next()?;
                return name.rsplit(':').next();
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}
