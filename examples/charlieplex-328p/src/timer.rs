//! Timer 1 as the display's clock and alarm.

use avr_device::atmega328p::TC1;
use ledmux::display::Clock;

pub struct Timer(TC1);

impl Timer {
    pub const HZ: u32 = 16_000_000;

    /// Lets the counter run freely. The first interrupt comes within one lap.
    pub fn start(timer: TC1) -> Self {
        timer.tccr1b().write(|w| w.cs1().direct());
        timer.timsk1().write(|w| w.ocie1a().set_bit());
        Self(timer)
    }

    pub fn interrupt_after(&mut self, ticks: u16) {
        let due: u16 = self.now().wrapping_add(ticks);
        self.0.ocr1a().write(|w| w.set(due));
    }
}

impl Clock for Timer {
    fn now(&mut self) -> u16 {
        self.0.tcnt1().read().bits()
    }
}
