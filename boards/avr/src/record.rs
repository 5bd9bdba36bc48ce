//! Settings in EEPROM, format 1.
//!
//! A record is a marker cell followed by its value. The value counts only while the marker is
//! `0xa1`, and is changed only while it is not. So a power cut, whatever it leaves in the cell being
//! written, leaves the old value, the new value or none.

const VALID: u8 = 0xa1;
const BLANK: u8 = 0xff;

/// A module's address: marker in cell 1, value in cell 2. Cell 0 stays unused, because a chip that
/// browns out tends to damage it.
pub type AddressRecord = Record<1, 1>;

/// A module's red, green and blue brightness: marker in cell 3, value in cells 4 to 6.
pub type BrightnessRecord = Record<3, 3>;

/// Memory that is written slowly, one cell at a time.
pub trait Cells {
    /// Whether a write is under way. The other methods must not be called until it is over.
    fn is_busy(&self) -> bool;
    /// The value of a cell.
    fn read(&mut self, cell: u8) -> u8;
    /// Starts to write a cell, and returns at once.
    fn start_write(&mut self, cell: u8, value: u8);
}

/// A value of `LEN` bytes behind the marker in cell `MARKER`.
#[derive(Debug, Default)]
pub struct Record<const MARKER: u8, const LEN: usize> {
    stale: bool,
}

impl<const MARKER: u8, const LEN: usize> Record<MARKER, LEN> {
    /// The stored value, if there is one.
    #[inline(always)]
    pub fn load(cells: &mut impl Cells) -> Option<[u8; LEN]> {
        (cells.read(MARKER) == VALID)
            .then(|| core::array::from_fn(|index: usize| cells.read(MARKER + 1 + index as u8)))
    }

    /// Notes that the value has changed.
    #[inline(always)]
    pub fn mark_stale(&mut self) {
        self.stale = true;
    }

    /// Whether there is anything left to save.
    #[inline(always)]
    pub fn is_stale(&self) -> bool {
        self.stale
    }

    /// Starts at most one write that brings a stale record closer to `value`. Never waits.
    ///
    /// The next step is worked out from the cells themselves, so `value` may change between calls.
    #[inline(always)]
    pub fn save_step(&mut self, cells: &mut impl Cells, value: [u8; LEN]) {
        if !self.stale || cells.is_busy() {
            return;
        }
        let valid: bool = cells.read(MARKER) == VALID;
        for (index, byte) in value.into_iter().enumerate() {
            let cell: u8 = MARKER + 1 + index as u8;
            if cells.read(cell) != byte {
                let (cell, byte): (u8, u8) = if valid { (MARKER, BLANK) } else { (cell, byte) };
                return cells.start_write(cell, byte);
            }
        }
        if !valid {
            cells.start_write(MARKER, VALID);
        }
        self.stale = false;
    }
}
