use embedded_hal_nb::serial::{ErrorKind, ErrorType, Read};

use crate::registers::{UBRRH, UBRRL, UCSRA, UCSRB, UDR};

const U2X: u8 = 1 << 1;
const FE: u8 = 1 << 4;
const RXC: u8 = 1 << 7;
const RXEN: u8 = 1 << 4;

/// The serial receiver: 8 data bits, no parity, one stop bit. The hardware holds two bytes.
#[derive(Debug)]
pub struct Uart(());

impl Uart {
    #[inline(always)]
    pub(crate) fn start<const CLOCK_HZ: u32, const BAUD: u32>() -> Self {
        let Rate {
            double_speed,
            divisor,
        }: Rate = const { Rate::new(CLOCK_HZ, BAUD) };
        let [low, high]: [u8; 2] = (divisor - 1).to_le_bytes();
        if high != 0 {
            UBRRH.write(high);
        }
        UBRRL.write(low);
        if double_speed {
            UCSRA.write(U2X);
        }
        UCSRB.write(RXEN);
        Self(())
    }

    /// The next byte, if one has arrived. A byte without its stop bit is dropped, and reported as
    /// [`ErrorKind::FrameFormat`].
    #[inline(always)]
    pub fn read(&mut self) -> nb::Result<u8, ErrorKind> {
        // The flags describe the byte at the head of the queue, so they are read before it.
        let status: u8 = UCSRA.read();
        if status & RXC == 0 {
            return Err(nb::Error::WouldBlock);
        }
        let byte: u8 = UDR.read();
        if status & FE == 0 {
            Ok(byte)
        } else {
            Err(nb::Error::Other(ErrorKind::FrameFormat))
        }
    }
}

impl ErrorType for Uart {
    type Error = ErrorKind;
}

impl Read for Uart {
    #[inline(always)]
    fn read(&mut self) -> nb::Result<u8, ErrorKind> {
        Self::read(self)
    }
}

struct Rate {
    double_speed: bool,
    divisor: u16,
}

impl Rate {
    /// Prefers normal speed, which samples each bit twice as often and so tolerates more drift.
    const fn new(clock_hz: u32, baud: u32) -> Self {
        if let Some(divisor) = Self::divisor(clock_hz / 16, baud) {
            Self {
                double_speed: false,
                divisor,
            }
        } else if let Some(divisor) = Self::divisor(clock_hz / 8, baud) {
            Self {
                double_speed: true,
                divisor,
            }
        } else {
            panic!("the board's clock cannot make this baud rate within 2%")
        }
    }

    const fn divisor(top_baud: u32, baud: u32) -> Option<u16> {
        if baud == 0 {
            return None;
        }
        let divisor: u32 = (top_baud + baud / 2) / baud;
        let exact_top_baud: u32 = divisor * baud;
        if divisor <= 4096 && exact_top_baud.abs_diff(top_baud) * 50 < exact_top_baud {
            Some(divisor as u16)
        } else {
            None
        }
    }
}
