//! The ATtiny2313's registers, by data address.

ledmux_avr::registers! {
    unsafe {
        UBRRH = 0x22,
        UBRRL = 0x29,
        UCSRB = 0x2a,
        UCSRA = 0x2b,
        UDR = 0x2c,
        DDRD = 0x31,
        PORTD = 0x32,
        PINB = 0x36,
        DDRB = 0x37,
        PORTB = 0x38,
        DDRA = 0x3a,
        PORTA = 0x3b,
        WDTCSR = 0x41,
        TCNT1 = 0x4c,
        TCCR1B = 0x4e,
        OSCCAL = 0x51,
    }
}

/// Part of every write to `PORTD`: an unplugged RXD must not float and pick up noise.
pub(crate) const RXD_PULL_UP: u8 = 1 << 0;
