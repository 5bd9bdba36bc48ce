/// The state of a [`TriStatePin`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Drive {
    /// An input, with no pull-up or pull-down.
    Floating,
    /// An output, low.
    Low,
    /// An output, high.
    High,
}

/// A pin that can also float, for which embedded-hal has no trait.
pub trait TriStatePin {
    /// What a change can fail with.
    type Error;

    /// Changes the pin without driving the opposite level on the way: set the level first and then
    /// the direction. A pin is never asked to go straight from one level to the other.
    fn set(&mut self, drive: Drive) -> Result<(), Self::Error>;
}

/// `N` [`TriStatePin`]s: an array, or a tuple of up to 20.
///
/// In a tuple each pin can have a type of its own. On an 8-bit chip that makes it several times
/// quicker to set.
pub trait TriStatePins<const N: usize> {
    /// What a change can fail with.
    type Error;

    /// Sets each pin for whose number `drive` gives a state. A pin that fails does not stop the
    /// others, so that they can still be turned off.
    fn set_each(&mut self, drive: impl Fn(usize) -> Option<Drive>) -> Result<(), Self::Error>;
}

#[inline(always)]
fn set<P: TriStatePin>(pin: &mut P, drive: Option<Drive>) -> Result<(), P::Error> {
    match drive {
        Some(drive) => pin.set(drive),
        None => Ok(()),
    }
}

impl<P: TriStatePin, const N: usize> TriStatePins<N> for [P; N] {
    type Error = P::Error;

    #[inline(always)]
    fn set_each(&mut self, drive: impl Fn(usize) -> Option<Drive>) -> Result<(), P::Error> {
        let mut result: Result<(), P::Error> = Ok(());
        for (number, pin) in self.iter_mut().enumerate() {
            result = result.and(set(pin, drive(number)));
        }
        result
    }
}

/// Moves one pin at a time into the brackets, and implements the trait for each tuple on the way.
macro_rules! tuples {
    ([$($done:tt)*]) => {};
    ([$($Pin:ident $number:tt)*] $Last:ident $last:tt $($rest:tt)*) => {
        impl<P0: TriStatePin, $($Pin,)* $Last> TriStatePins<{ $last + 1 }> for (P0, $($Pin,)* $Last)
        where
            $($Pin: TriStatePin<Error = P0::Error>,)*
            $Last: TriStatePin<Error = P0::Error>,
        {
            type Error = P0::Error;

            #[inline(always)]
            fn set_each(&mut self, drive: impl Fn(usize) -> Option<Drive>) -> Result<(), P0::Error> {
                set(&mut self.0, drive(0))
                    $(.and(set(&mut self.$number, drive($number))))*
                    .and(set(&mut self.$last, drive($last)))
            }
        }

        tuples!([$($Pin $number)* $Last $last] $($rest)*);
    };
}

tuples!([] P1 1 P2 2 P3 3 P4 4 P5 5 P6 6 P7 7 P8 8 P9 9 P10 10 P11 11 P12 12 P13 13 P14 14 P15 15
    P16 16 P17 17 P18 18 P19 19);
