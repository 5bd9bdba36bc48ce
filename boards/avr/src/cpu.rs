//! Instructions that Rust has no words for.

use core::arch::asm;

use crate::Register;

/// Turns interrupts off.
#[inline(always)]
pub fn disable_interrupts() {
    // SAFETY: turning interrupts off can break no invariant.
    unsafe { asm!("cli", options(nostack, preserves_flags)) }
}

/// Starts the watchdog, given its control register. Unless it is fed every 16 ms it resets the
/// chip, which releases the pins and so ends whatever a hung scan left lit.
#[inline(always)]
pub fn start_watchdog(control: Register) {
    const WDE: u8 = 1 << 3;
    control.write(WDE);
}

/// Feeds the watchdog.
#[inline(always)]
pub fn feed_watchdog() {
    // SAFETY: `wdr` only restarts the watchdog's count.
    unsafe { asm!("wdr", options(nomem, nostack, preserves_flags)) }
}

/// Waits for the watchdog to reset the chip, or for ever if it was never started.
#[inline(always)]
pub fn await_reset() -> ! {
    // SAFETY: an endless loop touches nothing.
    unsafe { asm!("2: rjmp 2b", options(noreturn, nomem, nostack)) }
}

/// Makes the compiler work `value` out here, where there is time for it, and not where it is used.
#[inline(always)]
pub fn compute_now(mut value: u8) -> u8 {
    // SAFETY: there is no instruction.
    unsafe { asm!("; {0}", inout(reg) value, options(nomem, nostack, preserves_flags)) }
    value
}
