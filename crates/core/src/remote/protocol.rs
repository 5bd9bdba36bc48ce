/// What a [`Remote`](super::Remote) speaks: [`Budapest`](super::Budapest),
/// [`Rgb4x4`](super::Rgb4x4) or [`Tenlol`](super::Tenlol).
pub trait Protocol: sealed::Changes {}

pub(super) mod sealed {
    use crate::frame::Canvas;

    /// Room for the longest opening.
    pub type Message = heapless::Vec<u8, 16, u8>;

    pub struct Module<F> {
        pub address: u8,
        pub drawn: F,
        /// What the display holds, in the protocol's own levels.
        pub sent: F,
    }

    pub trait Changes {
        type Frame: Canvas + Default;

        /// A module's width and height.
        const SIDE: usize;

        /// The commands that bring a display in any state to a known one.
        fn open(message: &mut Message);

        /// Encodes the first change from `cursor` on, or with `all` the next pixel, and notes it as
        /// sent. Gives the cursor to go on from, which starts at 0; `None` if nothing was left.
        fn next_change(
            module: &mut Module<Self::Frame>,
            cursor: u8,
            all: bool,
            message: &mut Message,
        ) -> Option<u8>;
    }
}

/// `Extend` would link a panic for a full message, which its size rules out.
pub(super) fn append(message: &mut sealed::Message, bytes: impl IntoIterator<Item = u8>) {
    for byte in bytes {
        let pushed: Result<(), u8> = message.push(byte);
        debug_assert!(pushed.is_ok());
    }
}
