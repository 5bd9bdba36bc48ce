use ledmux_sim::Board::Mega8515Decoder as MODULE;
use ledmux_sim::{Light, Simulator};

use crate::support::*;

fn lit(light: &Light) -> Vec<(usize, usize)> {
    let pixels = (0..light.height()).flat_map(|y| (0..light.width()).map(move |x| (x, y)));
    pixels
        .filter(|&(x, y)| light.pixel(x, y)[0].duty() > 0.0)
        .collect()
}

#[test]
fn modules_share_the_bus_and_have_their_own_pins_and_eeproms() {
    let mut wall = Simulator::wall(MODULE, 3, 2, &firmware(MODULE, ECHO, &[])).unwrap();
    wall.run(ms(1));
    for module in 0..6 {
        wall.modules_mut()[module].hold_address_pin(true);
        wall.send(&[module as u8 + 8]);
        wall.run(ms(10));
        wall.modules_mut()[module].hold_address_pin(false);
    }
    wall.modules_mut()
        .iter_mut()
        .for_each(|module| module.power_cycle(0));
    wall.run(ms(1));
    let light = wall.measure(ms(5));
    assert_eq!((light.width(), light.height()), (24, 16));
    assert_eq!(
        lit(&light),
        [(0, 1), (9, 1), (18, 1), (3, 9), (12, 9), (21, 9)]
    );
    assert_eq!(lit(&light.module(4)), [(4, 1)]);
    wall.assert_healthy();
}

#[test]
fn each_module_can_have_its_own_firmware() {
    let (echo, deaf) = (
        firmware(MODULE, ECHO, &[]),
        firmware(MODULE, "int main(void) { forever; }", &[]),
    );
    let mut wall = Simulator::mixed_wall(MODULE, 2, &[&deaf, &echo]).unwrap();
    wall.run(ms(1));
    wall.send(&[0; 3]);
    assert_eq!(lit(&wall.measure(ms(1))), [(15, 7)]);
    assert_eq!([0, 1].map(|n| wall.modules()[n].lost_bytes()), [3, 0]);
}

#[test]
fn every_module_of_a_large_wall_equals_one_alone() {
    let board = ledmux_sim::Board::Tenlol;
    let ramp = firmware(
        board,
        include_str!("fixtures/tenlol.c"),
        &["-DHALF_PERIOD=1"],
    );
    let [alone, wall] = [(1, 1), (30, 2)].map(|(columns, rows)| {
        Simulator::wall(board, columns, rows, &ramp)
            .unwrap()
            .measure(ms(5))
    });
    assert!(alone.refresh_hz().is_some());
    assert!((0..60).all(|module| wall.module(module) == alone));
}

#[test]
fn impossible_walls_are_refused() {
    let (echo, tiny) = (firmware(MODULE, ECHO, &[]), firmware(TINY, BUDAPEST, &[]));
    for (wall, reason) in [
        (Simulator::wall(MODULE, 0, 1, &echo), "1 to 255"),
        (Simulator::wall(MODULE, usize::MAX, 2, &echo), "1 to 255"),
        (Simulator::mixed_wall(MODULE, 2, &[&echo; 3]), "whole rows"),
        (Simulator::mixed_wall(MODULE, 0, &[&echo]), "whole rows"),
        (Simulator::wall(TINY, 2, 1, &tiny), "no bus"),
    ] {
        assert!(wall.unwrap_err().to_string().contains(reason), "{reason}");
    }
}
