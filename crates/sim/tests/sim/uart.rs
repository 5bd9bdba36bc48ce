use ledmux_sim::{Board, FaultKind, Simulator};

use crate::support::*;

const LISTEN: &str = "UCSRA = _BV(U2X); UBRRL = 12; UCSRB = _BV(RXEN);";
/// Reports the error flags and the value of each byte that is waiting.
const DRAIN: &str =
    "while (UCSRA & _BV(RXC)) { report(UCSRA & (_BV(FE) | _BV(DOR))); report(UDR); }";

fn late_reader() -> Simulator {
    start_main(TINY, &format!("{LISTEN} _delay_ms(20); {DRAIN}"))
}

#[test]
fn a_reader_that_is_too_slow_is_caught() {
    let frame: Vec<u8> = (0..16).map(|half| half << 4 | 0x0f).collect();
    let lost = |flags| {
        let mut sim = start(TINY, BUDAPEST, flags);
        sim.repeat(&frame);
        sim.run(ms(200));
        sim.lost_bytes()
    };
    assert_eq!(lost(&[]), 0);
    assert!(lost(&["-DSLOW"]) > 100);
}

#[test]
fn two_bytes_wait_in_the_buffer_and_one_in_the_shift_register() {
    let mut sim = late_reader();
    sim.send(&[1, 2, 3]);
    assert_eq!(reports(&mut sim), [0, 1, 0, 2, 0, 3]);
    sim.assert_healthy();
}

#[test]
fn the_next_start_bit_overruns() {
    let mut sim = late_reader();
    sim.send(&[1, 2, 3, 4, 5]);
    assert_eq!(reports(&mut sim), [0, 1, 0, 2, 0x08, 5]);
    assert_eq!(sim.lost_bytes(), 2);
}

#[test]
fn a_framing_error_belongs_to_its_own_byte() {
    let mut sim = late_reader();
    sim.queue_framing_error(1);
    sim.send(&[2]);
    assert_eq!(reports(&mut sim), [0x10, 1, 0, 2]);
    sim.assert_healthy();
}

#[test]
fn a_wrong_baud_rate_is_measured_and_a_very_wrong_one_garbles() {
    let mut sim = late_reader();
    sim.set_bit_rate(9800).unwrap();
    sim.send(&[0x55]);
    let error = sim.modules()[0].baud_error().unwrap();
    assert!((error - (1e6 / 104.0 / 9800.0 - 1.0)).abs() < 1e-9);
    assert_eq!(reports(&mut sim), [0, 0x55]);
    sim.assert_healthy();

    let mut sim = late_reader();
    sim.set_bit_rate(8800).unwrap();
    sim.send(&[0x55]);
    assert_eq!(reports(&mut sim)[0], 0x10);
    assert_eq!(fault_kinds(&sim), [FaultKind::BaudRate]);
}

#[test]
fn a_receiver_that_is_off_loses_bytes_and_a_wrong_format_is_a_fault() {
    let mut sim = start_main(TINY, "");
    sim.send(&[1, 2]);
    assert_eq!((sim.bytes_sent(), sim.lost_bytes()), (2, 2));
    let mut sim = start_main(TINY, &format!("{LISTEN} UCSRC |= _BV(UPM1)"));
    sim.send(&[1]);
    assert_eq!(fault_kinds(&sim), [FaultKind::UartFormat]);
}

#[test]
fn the_receive_interrupt_runs_once_for_each_byte() {
    let body = "UBRR0 = 103; UCSR0B = _BV(RXEN0) | _BV(RXCIE0); sei()";
    let mut sim = start_with(MEGA328, "ISR(USART_RX_vect) { report(UDR0); }", body);
    sim.set_gap(1, ms(10));
    sim.send(&[7, 8, 9]);
    assert_eq!(reports(&mut sim), [7, 8, 9]);
}

#[test]
fn bytes_take_ten_bits_and_gaps_add_to_that() {
    let mut sim = start(TINY, BUDAPEST, &[]);
    sim.send(&[0; 96]);
    assert!(sim.elapsed().abs_diff(ms(101)) <= us(1));
    sim.set_gap(32, ms(5));
    sim.send(&[0; 96]);
    assert!(sim.elapsed().abs_diff(ms(211)) <= us(1));
}

#[test]
fn the_transmitter_takes_over_its_pin() {
    // PD1 is the green column of x = 0, and a transmitter idles high.
    let mut sim = start_main(Board::Rgb4x4, "DDRD = PORTD = 4; UCSRB = _BV(TXEN)");
    sim.measure(ms(1)).assert_art("G...\n....\n....\n....");
}

#[test]
fn a_trace_shows_both_directions() {
    let body = format!("{LISTEN} UCSRB |= _BV(TXEN); await(UCSRA, RXC); UDR = ~UDR");
    let mut sim = start_main(TINY, &body);
    sim.queue(&[0x0d]);
    let trace = Trace::of(&mut sim, ms(3));
    for (pin, frame) in [("PD0", "0101100001"), ("PD1", "0010011111")] {
        let start = trace.changes(pin).iter().find(|c| c.1 == '0').unwrap().0;
        let bits = (0..10).map(|bit| trace.level(pin, start + 520_000 + bit * 1_040_000));
        assert_eq!(String::from_iter(bits), frame);
    }
}

#[test]
fn as_an_spi_master_it_sends_back_to_back_in_either_order() {
    for (format, bytes) in [
        (0xc0, [0x12, 0xc4]),
        (0xc3, [0x12, 0xc4]),
        (0xc4, [0x48, 0x23]),
    ] {
        let body = format!(
            "UCSR0C = {format}; DDRD = 0x10; UCSR0B = _BV(TXEN0); UBRR0 = 3; _delay_ms(2);
            TCCR0B = 1; UDR0 = 0x12; await(UCSR0A, UDRE0); UDR0 = 0xc4; await(UCSR0A, TXC0);
            report(TCNT0)"
        );
        let mut sim = start_main(MEGA328, &body);
        assert_eq!(Trace::of(&mut sim, ms(3)).spi_bytes("PD4", "PD1"), bytes);
        let cycles = reports(&mut sim)[0];
        assert!((128..142).contains(&cycles), "{cycles}");
    }
}

#[test]
fn the_transmit_interrupts_run_and_a_full_buffer_ignores_writes() {
    let handlers = "ISR(USART_UDRE_vect) { UDR0 = 0; if (++GPIOR0 == 5) UCSR0B &= ~_BV(UDRIE0); }
        ISR(USART_TX_vect) { report(GPIOR0); }";
    let body = "UCSR0B = _BV(TXEN0) | _BV(UDRIE0) | _BV(TXCIE0); sei()";
    assert_eq!(reports(&mut start_with(MEGA328, handlers, body)), [5]);
    let hasty = "UCSR0B = _BV(TXEN0); UDR0 = 1; UDR0 = 2; UDR0 = 3";
    assert_eq!(faults_of(MEGA328, hasty), [FaultKind::IgnoredAccess]);
}
