use core::marker::PhantomData;

use super::protocol::append;
use super::protocol::sealed::{Changes, Message, Module};
use super::{Protocol, Remote};
use crate::frame::{Canvas, Picture, Rgb};
use crate::protocol::tenlol::{BROADCAST, Command, Dialect, Frame};

/// The [10LOL protocol](crate::protocol::tenlol) in dialect `D`. A change costs four bytes for each
/// pixel and four for each module. Pixels go straight to the page on display.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Tenlol<D>(PhantomData<D>);

impl<D: Dialect, const N: usize> Remote<Tenlol<D>, N> {
    /// The 8 x 8 modules at these addresses, from the left or in a wall's tile order.
    pub fn tenlol(_dialect: D, addresses: [u8; N]) -> Self {
        Self::new(addresses)
    }
}

impl<D: Dialect> Protocol for Tenlol<D> {}

impl<D: Dialect> Changes for Tenlol<D> {
    type Frame = Frame;

    const SIDE: usize = 8;

    fn open(message: &mut Message) {
        let one_page: Command = Command::Flip {
            address: BROADCAST,
            show: 0,
            write: 0,
        };
        for command in [Command::Disconnect, Command::Connect, one_page] {
            append(message, command.encode::<D>());
        }
    }

    fn next_change(
        module: &mut Module<Frame>,
        cursor: u8,
        all: bool,
        message: &mut Message,
    ) -> Option<u8> {
        let at = |frame: &Frame, index: u8| -> Rgb {
            frame.pixel((index % 8).into(), (index / 8).into())
        };
        let index: u8 = (cursor..64)
            .find(|&index| all || at(&module.drawn, index) != at(&module.sent, index))?;
        let (x, y, colour): (u8, u8, Rgb) = (index % 8, index / 8, at(&module.drawn, index));
        module.sent.set_pixel(x.into(), y.into(), colour);
        if cursor == 0 {
            append(message, Command::Select(module.address).encode::<D>());
        }
        append(message, Command::WritePixel { x, y, colour }.encode::<D>());
        Some(index + 1)
    }
}
