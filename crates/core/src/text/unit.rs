/// What text is made of: `char`, or `u8` for UTF-8.
pub trait Unit: sealed::Decode {}

impl Unit for char {}
impl Unit for u8 {}

/// Stands for every character beyond ASCII.
const OTHER: u8 = 0x80;

pub(super) mod sealed {
    pub trait Decode: Sized {
        /// Takes one character from `text`. Gives its ASCII code, or a value above 127.
        fn take_character(text: &mut (impl Iterator<Item = Self> + Clone)) -> Option<u8>;
    }
}

impl sealed::Decode for char {
    #[inline]
    fn take_character(text: &mut (impl Iterator<Item = char> + Clone)) -> Option<u8> {
        text.next()
            .map(|character: char| u8::try_from(character).unwrap_or(OTHER))
    }
}

impl sealed::Decode for u8 {
    #[inline]
    fn take_character(text: &mut (impl Iterator<Item = u8> + Clone)) -> Option<u8> {
        let first: u8 = text.next()?;
        // Each leading one after the first announces a continuation byte. A sequence that was cut
        // short must not swallow the character after it.
        let mut announced: u8 = first & 0xf0;
        while announced >= 0xc0 {
            let mut ahead = text.clone();
            if !matches!(ahead.next(), Some(0x80..0xc0)) {
                break;
            }
            *text = ahead;
            announced <<= 1;
        }
        Some(first)
    }
}
