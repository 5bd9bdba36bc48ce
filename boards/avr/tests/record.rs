//! EEPROM records survive a power cut at any point, whatever it leaves in the cell.

use ledmux_avr::record::{AddressRecord, BrightnessRecord, Cells};

#[derive(Clone)]
struct Memory {
    cells: [u8; 8],
    writes: Vec<u8>,
}

impl Cells for Memory {
    fn is_busy(&self) -> bool {
        false
    }

    fn read(&mut self, cell: u8) -> u8 {
        self.cells[usize::from(cell)]
    }

    fn start_write(&mut self, cell: u8, value: u8) {
        self.cells[usize::from(cell)] = value;
        self.writes.push(cell);
    }
}

const BLANK: [u8; 8] = [0xff; 8];
const FORMAT_1: [u8; 8] = [0xff, 0xa1, 41, 0xa1, 0x10, 0x20, 0x30, 0xff];

fn memory(cells: [u8; 8]) -> Memory {
    Memory {
        cells,
        writes: Vec::new(),
    }
}

fn save(cells: [u8; 8], value: [u8; 3], steps: usize) -> Memory {
    let (mut memory, mut record) = (memory(cells), BrightnessRecord::default());
    record.mark_stale();
    (0..steps).for_each(|_| record.save_step(&mut memory, value));
    memory
}

#[test]
fn format_1_opens() {
    assert_eq!(AddressRecord::load(&mut memory(FORMAT_1)), Some([41]));
    assert_eq!(
        BrightnessRecord::load(&mut memory(FORMAT_1)),
        Some([0x10, 0x20, 0x30])
    );
    assert_eq!(AddressRecord::load(&mut memory(BLANK)), None);
    assert_eq!(BrightnessRecord::load(&mut memory(BLANK)), None);
}

#[test]
fn only_cells_that_differ_are_written() {
    assert_eq!(save(FORMAT_1, [0x10, 0x20, 0x30], 9).writes, []);
    assert_eq!(save(FORMAT_1, [0x10, 0x21, 0x30], 9).writes, [3, 5, 3]);
}

#[test]
fn a_torn_write_leaves_old_new_or_none_and_the_next_save_mends_it() {
    let new = [1, 0xff, 3];
    for start in [BLANK, FORMAT_1] {
        let old = BrightnessRecord::load(&mut memory(start));
        for steps in 1..=5 {
            for torn_value in 0..=255 {
                let mut cut = save(start, new, steps);
                cut.cells[usize::from(*cut.writes.last().unwrap())] = torn_value;
                assert!([old, Some(new), None].contains(&BrightnessRecord::load(&mut cut)));
                assert_eq!(cut.cells[..3], start[..3]);
                assert_eq!(
                    BrightnessRecord::load(&mut save(cut.cells, [7, 8, 9], 5)),
                    Some([7, 8, 9])
                );
            }
        }
    }
}
