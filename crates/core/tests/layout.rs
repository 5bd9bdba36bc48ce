//! Orientations and walls.

use ledmux_core::frame::{Canvas, GreyFrame, Picture};
use ledmux_core::layout::{Order, Orientation, PinMap, View, Wall, WallError};

fn text(picture: &impl Picture<Pixel = u8>) -> String {
    let row = |y| {
        (0..picture.width())
            .map(|x| char::from(picture.pixel(x, y)))
            .collect::<String>()
    };
    (0..picture.height()).map(row).collect::<Vec<_>>().join("/")
}

#[test]
fn a_module_is_seen_as_its_orientation_says() {
    let module = GreyFrame::from_rows([*b"abc", *b"def"]);
    assert_eq!(
        Orientation::ALL.map(|orientation| text(&View::new(module.clone(), orientation))),
        [
            "abc/def", "da/eb/fc", "fed/cba", "cf/be/ad", "cba/fed", "fc/eb/da", "def/abc",
            "ad/be/cf"
        ]
    );
    for orientation in Orientation::ALL {
        let turned = View::new(
            View::new(module.clone(), orientation),
            Orientation::Rotated180,
        );
        assert_eq!(
            text(&View::new(module.clone(), orientation.upside_down())),
            text(&turned)
        );
    }
}

#[test]
fn a_chain_winds_through_the_wall_in_its_order() {
    let chain = GreyFrame::from_rows([*b"abcdefghijkl"]);
    let seen = |order| {
        text(&View::new(
            chain.clone(),
            Wall::new((2, 3), (2, 1)).unwrap().with_order(order),
        ))
    };
    assert_eq!(seen(Order::Rows), "abcd/efgh/ijkl");
    assert_eq!(seen(Order::Serpentine), "abcd/ghef/ijkl");
    assert_eq!(seen(Order::Folded), "abcd/hgfe/ijkl");
}

#[test]
fn each_tile_has_its_own_orientation() {
    let each = vec![Orientation::Rotated90, Orientation::Mirrored270];
    let wall = Wall::new((2, 1), (3, 2))
        .unwrap()
        .with_orientations(each)
        .unwrap();
    let chain = GreyFrame::from_rows([*b"abcABC", *b"defDEF"]);
    assert_eq!(text(&View::new(chain, wall)), "daAD/ebBE/fcCF");
}

#[test]
fn cutting_pasting_and_locating_agree() {
    for order in [Order::Rows, Order::Serpentine, Order::Folded] {
        let wall = Wall::new((4, 2), (3, 3))
            .unwrap()
            .with_orientations(Orientation::ALL)
            .unwrap()
            .with_order(order);
        let picture = GreyFrame::<12, 6>::from_rows(std::array::from_fn(|y| {
            std::array::from_fn(|x| (y * 12 + x) as u8)
        }));
        let mut again = GreyFrame::new();
        for (number, tile) in wall.tiles().enumerate() {
            let mut module = GreyFrame::<3, 3>::new();
            tile.cut(&picture, &mut module);
            tile.paste(&module, &mut again);
            let source = usize::from(module.pixel(2, 0));
            assert_eq!(
                wall.locate((source % 12, source / 12)),
                Some((number, (2, 0)))
            );
        }
        assert_eq!(again, picture);
        assert_eq!(wall.tile(8), None);
        assert_eq!(
            [(12, 0), (0, 6), (usize::MAX, usize::MAX)].map(|at| wall.locate(at)),
            [None; 3]
        );
    }
}

#[test]
fn drawing_where_there_is_no_led_changes_nothing() {
    let mut frame = GreyFrame::<3, 2>::new();
    for orientation in Orientation::ALL {
        let mut view = View::new(&mut frame, orientation);
        for (x, y) in [
            (view.width(), 0),
            (0, view.height()),
            (usize::MAX, usize::MAX),
        ] {
            view.set_pixel(x, y, 1);
        }
    }
    let pins = [None, Some((1, 1)), Some((200, 0))];
    let mut view = View::new(&mut frame, PinMap::new((3, 1), |x, _| pins[x]));
    view.fill(1);
    view.set_pixel(3, 0, 1);
    assert_eq!(frame, GreyFrame::new());
}

#[test]
fn impossible_walls_are_refused() {
    assert_eq!(Wall::new((0, 2), (8, 8)), Err(WallError::Empty));
    assert_eq!(Wall::new((2, 2), (8, 0)), Err(WallError::Empty));
    assert_eq!(
        Wall::new((usize::MAX / 8, 1), (8, 8)),
        Err(WallError::TooLarge)
    );
    let wall = Wall::new((2, 1), (5, 7)).unwrap();
    assert_eq!(
        wall.with_orientations(Orientation::ALL),
        Err(WallError::OrientationCount { tiles: 2, given: 8 })
    );
    assert_eq!(
        wall.with_orientations(&Orientation::ALL[..2]),
        Err(WallError::Crosswise { tile: 1 })
    );
}
