//! Timer 1 marks two moments in each scan line, and wakes the CPU for them.
//!
//! It restarts when a line is lit. So whatever delays the scan lengthens the darkness between
//! lines, and never cuts the light short.

use core::arch::asm;

use ledmux_avr::cpu;

use crate::pins::LEVEL_CYCLES;
use crate::registers::{GPIOR0, OCR1A, OCR1B, SMCR, TCCR1B, TCNT1, TIMSK1};

/// Time for 255 levels, which start at the first edge of GSCLK after BLANK falls.
const LIT_CYCLES: u16 = 256 * LEVEL_CYCLES as u16;
/// The least light that falls outside the timer's count: restarting it, then taking the interrupt,
/// the vector's jump, the handler, its return, testing the flag and raising BLANK.
const WAKE_CYCLES: u16 = 4 + 4 + 3 + 2 + 4 + 2 + 2;
/// Time to load a line while the bus, at full rate, takes four cycles in ten.
const LOAD_CYCLES: u16 = 900;
/// A load that ends this late was starved by the bus.
const STARVED_CYCLES: u16 = LIT_CYCLES + 1000;
/// 5 µs, for one anode's FET to turn off and the next one's on, less the two timer reads and the
/// write to BLANK, which fall outside the count.
const DEAD_CYCLES: u8 = 80 - 6;

/// A moment in the line, as its flag in GPIOR0.
#[derive(Clone, Copy)]
pub(crate) enum Moment {
    /// The latest time to start loading the next line. Loading late lets page flips show early.
    LoadDue = 1 << 0,
    /// The brightest level has had its time.
    LineOver = 1 << 1,
}

/// Does nothing when called, but brings the handlers into the firmware.
#[inline(never)]
#[allow(named_asm_labels)]
fn define_handlers() {
    // SAFETY: `sbi` changes no register and no status flag, so the handlers have nothing to save.
    unsafe {
        asm!(
        ".pushsection .text.ledmux_line_timer, \"ax\", @progbits",
        ".global __vector_11, __vector_12",
        "__vector_11: sbi {flags}, {line_over}",
        "reti",
        "__vector_12: sbi {flags}, {load_due}",
        "reti",
        ".popsection",
        flags = const GPIOR0.io(),
        line_over = const (Moment::LineOver as u8).ilog2(),
        load_due = const (Moment::LoadDue as u8).ilog2(),
            );
    }
}

#[derive(Debug)]
pub(crate) struct LineTimer(());

impl LineTimer {
    #[inline(always)]
    pub(crate) fn start() -> Self {
        const BOTH_COMPARE_INTERRUPTS: u8 = 0b110;
        const COUNT_CPU_CYCLES: u8 = 1;
        const ALLOW_IDLE_SLEEP: u8 = 1;
        define_handlers();
        OCR1A.write_wide(LIT_CYCLES - WAKE_CYCLES);
        OCR1B.write_wide(LIT_CYCLES - LOAD_CYCLES);
        TIMSK1.write(BOTH_COMPARE_INTERRUPTS);
        TCCR1B.write(COUNT_CPU_CYCLES);
        SMCR.write(ALLOW_IDLE_SLEEP);
        enable_interrupts();
        Self(())
    }

    /// Starts a line.
    #[inline(always)]
    pub(crate) fn restart(&mut self) {
        TCNT1.write_wide(0);
        GPIOR0.write(0);
    }

    #[inline(always)]
    pub(crate) fn has_reached(&self, moment: Moment) -> bool {
        GPIOR0.any(moment as u8)
    }

    #[inline(always)]
    pub(crate) fn is_starved(&self) -> bool {
        TCNT1.read_wide() > STARVED_CYCLES
    }

    /// Sleeps until the next interrupt, unless `moment` has come or there is work.
    ///
    /// `has_work` runs with interrupts off, so that one which has just brought work is not slept on.
    #[inline(always)]
    pub(crate) fn sleep_before(&self, moment: Moment, has_work: impl FnOnce() -> bool) {
        cpu::disable_interrupts();
        if self.has_reached(moment) || has_work() {
            enable_interrupts();
        } else {
            // SAFETY: as for `enable_interrupts`. The instruction after `sei` runs before any
            // interrupt, so the one that ends the wait cannot slip in ahead of `sleep`.
            unsafe { asm!("sei", "sleep", options(nostack, preserves_flags)) }
        }
    }

    /// Runs `switch`, and waits out the dead time after it.
    ///
    /// An interrupt is put off until the wait, where it costs no light. `switch` must therefore be
    /// shorter than a byte on the bus.
    #[inline(always)]
    pub(crate) fn with_dead_time(&self, switch: impl FnOnce()) {
        cpu::disable_interrupts();
        switch();
        let start: u8 = TCNT1.read();
        enable_interrupts();
        while TCNT1.read().wrapping_sub(start) < DEAD_CYCLES {}
    }
}

#[inline(always)]
fn enable_interrupts() {
    // SAFETY: every enabled interrupt has a handler here or in `link`, and `Module` documents that
    // it must not be used inside a critical section.
    unsafe { asm!("sei", options(nostack, preserves_flags)) }
}
