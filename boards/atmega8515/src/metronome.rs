use crate::registers::{OCR1A, TCCR1B, TIFR};

const COUNTS_PER_SECOND: u16 = (8_000_000_u32 / 256) as u16;
const CLEAR_ON_MATCH: u8 = 1 << 3;
const DIVIDE_BY_256: u8 = 0b100;
const OCF1A: u8 = 1 << 6;

/// A steady beat from Timer 1. It is as true as the chip's internal oscillator: a few percent.
#[derive(Debug)]
pub struct Metronome(());

impl Metronome {
    #[inline(always)]
    pub(crate) fn start<const BEAT_HZ: u16>() -> Self {
        const {
            assert!(
                1 <= BEAT_HZ && BEAT_HZ <= 100,
                "the metronome beats 1 to 100 times a second"
            )
        };
        OCR1A.write_wide((COUNTS_PER_SECOND + BEAT_HZ / 2) / BEAT_HZ - 1);
        TCCR1B.write(CLEAR_ON_MATCH | DIVIDE_BY_256);
        Self(())
    }

    /// Whether a beat has come since the last call. Asking late does not shift later beats.
    #[inline(always)]
    pub fn take_beat(&mut self) -> bool {
        let due: bool = TIFR.any(OCF1A);
        if due {
            TIFR.write(OCF1A);
        }
        due
    }
}
