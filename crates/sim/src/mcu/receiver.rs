//! The UART receiver: sampling, the two-byte buffer and overruns.

use std::collections::VecDeque;

use crate::wire::WireByte;

const BUFFER_BYTES: usize = 2;

#[derive(Clone, Copy, Default)]
pub struct Received {
    pub value: u8,
    pub framing_error: bool,
    pub after_overrun: bool,
}

/// What a receiver whose bits last `bit_cycles` makes of a byte on the wire.
pub fn sample(byte: &WireByte, bit_cycles: f64) -> Received {
    let level = |bit: u32| {
        let position = (f64::from(bit) + 0.5) * bit_cycles / byte.bit_cycles;
        // A receiver that runs past the stop bit is taken to meet the next start bit.
        byte.uart_frame().checked_shr(position as u32).unwrap_or(0) & 1
    };
    Received {
        value: (0..8).fold(0, |value, bit| value | (level(bit + 1) as u8) << bit),
        framing_error: level(9) == 0,
        after_overrun: false,
    }
}

#[derive(Default)]
pub struct Receiver {
    /// The buffer, and behind it a byte that waits in the shift register.
    bytes: VecDeque<Received>,
    overrun: bool,
}

impl Receiver {
    /// A start bit overwrites the byte in the shift register. Returns whether there was one.
    pub fn start_bit(&mut self) -> bool {
        let lost = self.bytes.len() > BUFFER_BYTES;
        self.bytes.truncate(BUFFER_BYTES);
        self.overrun |= lost;
        lost
    }

    pub fn stop_bit(&mut self, byte: Received) {
        self.bytes.push_back(Received {
            after_overrun: std::mem::take(&mut self.overrun),
            ..byte
        });
    }

    pub fn front(&self) -> Option<Received> {
        self.bytes.front().copied()
    }

    pub fn pop(&mut self) -> Option<Received> {
        self.bytes.pop_front()
    }
}
