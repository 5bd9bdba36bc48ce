/// A counter that runs up by itself and wraps from 65535 to 0. A closure that reads one is a clock.
///
/// Truncate a wider counter, after a shift if it is fast, and invert one that runs down. A few MHz
/// suit most displays: a row must last less than 32768 ticks, and the shortest plane several.
pub trait Clock {
    /// The count. The quicker this returns, the more levels fit.
    fn now(&mut self) -> u16;
}

impl<F: FnMut() -> u16> Clock for F {
    #[inline(always)]
    fn now(&mut self) -> u16 {
        self()
    }
}
