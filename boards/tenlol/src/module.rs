use ledmux_avr::cpu;
use ledmux_core::frame::{Pages, Rgb};
use ledmux_core::protocol::tenlol::{Change, Decoder, Dialect, Frame, Settings, V1, V2};

use crate::display::Display;
use crate::line_timer::{LineTimer, Moment};
use crate::link::Link;
use crate::map::LINES;
use crate::registers::{Eeprom, WDTCSR};
use crate::store::Store;
use crate::{Chip, pins};

/// The board as a module on an SPI bus, speaking dialect `D` with its `PAGES` pages.
///
/// It starts dark, with the settings in its EEPROM or else the defaults. It turns interrupts on,
/// so it must not be used inside a critical section.
#[derive(Debug)]
pub struct Module<D, const PAGES: usize> {
    display: Display,
    timer: LineTimer,
    link: Link,
    store: Store,
    decoder: Decoder<D>,
    pages: &'static mut Pages<Frame, PAGES>,
    next_line: u8,
    /// What the TLC5940 was last given.
    applied_brightness: Rgb,
    brightness_changed: bool,
    /// How many sixteenths of the shown page have been found dark since the last command.
    dark_parts: u8,
}

/// Statics cannot be generic, and six pages are too large to build on the stack and move.
macro_rules! static_pages {
    ($count:literal) => {{
        static mut PAGES: Pages<Frame, $count> = Pages::new([const { Frame::new() }; $count]);
        let pages: *mut Pages<Frame, $count> = &raw mut PAGES;
        // SAFETY: there is one `Chip`, and the calling function consumes it, so it runs once.
        unsafe { &mut *pages }
    }};
}

impl Module<V1, 2> {
    /// Sets the board up for the v1 dialect.
    #[inline(always)]
    pub fn start_v1(chip: Chip) -> Self {
        Self::start(chip, static_pages!(2))
    }
}

impl Module<V2, 6> {
    /// Sets the board up for the v2 dialect.
    #[inline(always)]
    pub fn start_v2(chip: Chip) -> Self {
        Self::start(chip, static_pages!(6))
    }
}

impl<D: Dialect, const PAGES: usize> Module<D, PAGES> {
    #[inline(always)]
    fn start(_chip: Chip, pages: &'static mut Pages<Frame, PAGES>) -> Self {
        cpu::start_watchdog(WDTCSR);
        // SAFETY: the `Chip` proves that this is an ATmega328P whose EEPROM is ours.
        let (store, settings): (Store, Settings) = Store::open::<D>(unsafe { Eeprom::take() });
        Self {
            display: Display::start(),
            link: Link::start(),
            timer: LineTimer::start(),
            store,
            decoder: Decoder::new(settings),
            pages,
            next_line: 0,
            applied_brightness: settings.brightness,
            brightness_changed: true,
            dark_parts: 0,
        }
    }

    /// The pages, for firmware that draws pictures of its own.
    #[inline(always)]
    pub fn pages_mut(&mut self) -> &mut Pages<Frame, PAGES> {
        self.dark_parts = 0;
        self.pages
    }

    /// Serves the bus until the current scan line has had its time, and lights the next.
    ///
    /// Call it again at once. With the bus at full rate there are about 200 cycles to spare between
    /// calls; with an idle bus, 2000.
    #[inline(always)]
    pub fn scan_line(&mut self) {
        let line: u8 = self.next_line;
        self.next_line = (line + 1) % LINES as u8;

        // Once a frame bounds what a stream of brightness commands can cost.
        if line == 0 && core::mem::take(&mut self.brightness_changed) {
            self.applied_brightness = self.decoder.settings().brightness;
            self.display.set_brightness(self.applied_brightness);
        }
        self.store.save_step::<D>(self.decoder.settings());
        if !self.link.has_command() {
            self.look_for_light();
        }
        self.serve_link();

        if usize::from(self.dark_parts) == LINES {
            self.display.blank();
            self.await_line_end();
        } else {
            self.display.load(line, self.pages.shown());
            self.await_line_end();
            self.display.show(line, &self.timer);
        }
        self.timer.restart();
        self.link.listen();
        cpu::feed_watchdog();
    }

    /// Checks a little of the shown page. Once all of it is known to be dark, the scan rests.
    #[inline(always)]
    fn look_for_light(&mut self) {
        let (parts, _): (&[[u8; 12]], _) = self.pages.shown().levels().as_chunks();
        if parts
            .get(usize::from(self.dark_parts))
            .is_some_and(|part: &[u8; 12]| part.iter().all(|&level: &u8| level == 0))
        {
            self.dark_parts += 1;
        }
    }

    #[inline(always)]
    fn serve_link(&mut self) {
        while !self.timer.has_reached(Moment::LoadDue) {
            if self.link.has_command() {
                self.dark_parts = 0;
                if let Some(change) = self.decoder.feed_command(
                    || self.link.take(),
                    self.pages,
                    pins::address_pin_is_low,
                ) {
                    self.brightness_changed |= change == Change::Brightness;
                    self.store.note(change);
                }
            } else if self.link.is_flooded() {
                break;
            } else {
                self.timer
                    .sleep_before(Moment::LoadDue, || self.link.has_command());
            }
        }
        if self.link.is_flooded() {
            self.shed_link();
        }
    }

    #[inline(always)]
    fn await_line_end(&mut self) {
        if self.timer.is_starved() {
            self.shed_link();
        }
        while !self.timer.has_reached(Moment::LineOver) {
            self.timer.sleep_before(Moment::LineOver, || false);
        }
    }

    /// The bus is too fast: gives the rest of the line to the scan, and trusts no byte until the
    /// host connects again. A brightness not yet applied may be made of stray bytes, so it goes too.
    #[inline(always)]
    fn shed_link(&mut self) {
        self.link.mute();
        self.decoder = Decoder::new(Settings {
            address: self.decoder.settings().address,
            brightness: self.applied_brightness,
        });
    }
}
