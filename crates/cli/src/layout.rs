//! Which module shows which part of the picture, on which bus and at which address.

use anyhow::{Result, ensure};
use ledmux_core::layout::{Tile, Wall};
use ledmux_core::protocol::tenlol::BROADCAST;

use crate::args::DisplayArgs;
use crate::bitmap::Size;
use crate::board::Board;

#[derive(Clone, Copy, Debug)]
pub struct Module {
    pub tile: Tile,
    /// On boards without addresses, the number of the module's port.
    pub address: u8,
}

#[derive(Clone, Debug)]
pub struct Layout {
    pub board: Board,
    /// Of the whole wall.
    pub size: Size,
    /// The modules on each bus.
    pub buses: Vec<Vec<Module>>,
}

impl Layout {
    pub fn new(args: &DisplayArgs) -> Result<Self> {
        let board = args.board()?;
        let grid = args.wall.unwrap_or((1, 1));
        let count = grid.0 * grid.1;
        let orientations = match args.orientation[..] {
            [all] => vec![all; count],
            _ => args.orientation.clone(),
        };
        let wall = Wall::new(grid, (board.side(), board.side()))?
            .with_orientations(orientations)?
            .with_order(args.order);

        let tiles: Vec<Tile> = wall.tiles().collect();
        let first = args.first_address;
        let buses = (0u8..=u8::MAX)
            .cycle()
            .zip(tiles.chunks(modules_per_bus(args, board, count)?));
        let buses = buses.map(|(port, tiles)| {
            let addresses = if board.is_addressed() { first } else { port }..=u8::MAX;
            (tiles.iter().zip(addresses))
                .map(|(&tile, address)| Module { tile, address })
                .collect()
        });
        Ok(Self {
            board,
            size: (wall.width(), wall.height()),
            buses: buses.collect(),
        })
    }
}

fn modules_per_bus(args: &DisplayArgs, board: Board, modules: usize) -> Result<usize> {
    let (buses, first) = (args.to.len(), args.first_address);
    if !board.is_addressed() {
        ensure!(
            first == 0,
            "{board} has no addresses; leave out --first-address"
        );
        ensure!(
            buses == 0 || buses == modules,
            "each {board} module needs a port of its own, but --wall has {modules} and --to names {buses}"
        );
        return Ok(1);
    }
    let addresses = usize::from(BROADCAST - first);
    if buses == 0 {
        return Ok(addresses);
    }
    ensure!(
        modules.is_multiple_of(buses),
        "--wall has {modules} modules, which {buses} buses cannot share equally"
    );
    let each = modules / buses;
    ensure!(
        each <= addresses,
        "a bus has {addresses} addresses from {first} up, too few for {each} modules; repeat --to to add buses"
    );
    Ok(each)
}
