//! The order of the scanner's calls, and the modulation's arithmetic.

use std::cell::RefCell;

use ledmux_core::scan::{Bcm, ColumnDriver, DriverError, ErrorType, RowDriver, Scanner};

struct Recorder<'a> {
    calls: &'a RefCell<Vec<String>>,
    broken: bool,
}

impl Recorder<'_> {
    fn record(&self, call: String) -> Result<(), &'static str> {
        self.calls.borrow_mut().push(call);
        if self.broken { Err("pin") } else { Ok(()) }
    }
}

impl ErrorType for Recorder<'_> {
    type Error = &'static str;
}

impl RowDriver for Recorder<'_> {
    fn select(&mut self, row: u8) -> Result<(), Self::Error> {
        self.record(format!("select {row}"))
    }
}

impl ColumnDriver for Recorder<'_> {
    type Level = u8;

    fn load(&mut self, level: impl Fn(usize) -> u8) -> Result<(), Self::Error> {
        self.record(format!("load {}", level(2)))
    }

    fn light(&mut self) -> Result<(), Self::Error> {
        self.record("light".into())
    }

    fn blank(&mut self) -> Result<(), Self::Error> {
        self.record("blank".into())
    }
}

fn show_row_3(
    rows_broken: bool,
    columns_broken: bool,
) -> (Option<DriverError<&'static str, &'static str>>, String) {
    let calls = &RefCell::default();
    let mut scanner = Scanner::new((
        Recorder {
            calls,
            broken: rows_broken,
        },
        Recorder {
            calls,
            broken: columns_broken,
        },
    ));
    let _ = scanner.load(|column| column as u8 * 10);
    let error = scanner
        .show(3, || calls.borrow_mut().push("settle".into()))
        .err();
    (error, calls.take().join(", "))
}

#[test]
fn a_row_changes_only_in_the_dark() {
    assert_eq!(
        show_row_3(false, false),
        (None, "load 20, blank, select 3, settle, light".into())
    );
}

#[test]
fn nothing_more_happens_after_an_error() {
    assert_eq!(
        show_row_3(true, false),
        (
            Some(DriverError::Rows("pin")),
            "load 20, blank, select 3".into()
        )
    );
    assert_eq!(
        show_row_3(false, true),
        (Some(DriverError::Columns("pin")), "load 20, blank".into())
    );
}

#[test]
fn every_level_is_lit_for_its_own_value() {
    for bits in 0..=8 {
        let brightest = ((1u16 << bits) - 1) as u8;
        assert_eq!(Bcm::new(bits).remaining_weight(), brightest);
        for level in 0..=brightest {
            let lit: u8 = Bcm::new(bits)
                .filter(|plane| plane.lights(level))
                .map(|plane| plane.weight())
                .sum();
            assert_eq!(lit, level);
        }
    }
}
