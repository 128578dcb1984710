//! Single turns, of visitors who are put in place by hand.

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use flaneur_tracks::Id;

use super::Action;
use crate::cells::{Cell, Way};
use crate::demand::stream;
use crate::visitor::{Visitor, Waypoint};
use crate::world::World;
use crate::{Draft, Map, Rules, Storey, VisitorKind};

const ME: Cell = Cell::splat(25);
const EAST: Way = Way(0);
const NORTH: Way = Way(2);
const WEST: Way = Way(4);
const SOUTH: Way = Way(6);

/// The first visitor faces east, and the others have their offsets from it. Each aims far ahead.
fn staged<T>(seed: u64, others: &[([i32; 2], Way)], act: impl FnOnce(&mut World) -> T) -> T {
    let hall = Storey::from_floor(&Floor::rectangle(Vec2::ZERO, Vec2::splat(13.0)), 0.3).unwrap();
    let draft = Draft { storeys: vec![hall], links: Vec::new() };
    let (map, rules) = (Map::new(&draft, &mut Vec::new()).unwrap(), Rules::default());
    let mut world = World::new(&map, &rules, &VisitorKind::archetypes(), 6);
    for (who, (offset, way)) in [([0, 0], EAST)].iter().chain(others).enumerate() {
        let cell = ME + Cell::from(*offset);
        world.visitors.push(Visitor {
            way: *way,
            route: vec![Waypoint { cell: cell + 12 * way.step(), is_strict: true }],
            pace: 3.0,
            agility: 1.0,
            shortest: 12.0,
            ..Visitor::new(Id::Number(who as i64), 0, stream("", seed), cell, Vec::new())
        });
        world.place(who, cell);
    }
    act(&mut world)
}

#[test]
fn the_four_swaps_are_tried_in_their_order() {
    let (oncoming, crossing) = (([1, 1], WEST), ([1, -1], NORTH));
    for (others, sort, offset) in [
        (&[([1, 0], WEST), oncoming, crossing][..], 0, [1, 0]),
        (&[([1, 0], NORTH), oncoming, crossing], 1, [1, 1]),
        (&[([1, 0], NORTH), crossing], 2, [1, -1]),
        // Who crosses away from one's lane would only be set back.
        (&[([1, 0], NORTH), ([1, -1], SOUTH)], 3, [1, 0]),
    ] {
        staged(1, others, |world| {
            assert!(world.swap(0));
            assert_eq!(world.tally.moves.swaps[sort], 1);
            assert_eq!(world.visitors[0].cell - ME, offset.into());
            assert!(world.occupant(ME).is_some_and(|own| own != 0));
        });
    }
}

#[test]
fn a_swap_takes_agility_and_a_partner_who_has_not_moved() {
    let swaps = |seed, other: Way, acted, agility| {
        staged(seed, &[([1, 0], other)], |world| {
            (world.visitors[1].acted, world.visitors[0].agility) = (acted, agility);
            world.swap(0)
        })
    };
    assert!(!swaps(1, WEST, 0, 1.0) && !swaps(1, EAST, 7, 1.0));
    let done = (0..200).filter(|&seed| swaps(seed, WEST, 7, 0.3)).count();
    assert!((42..=78).contains(&done), "{done}");
}

#[test]
fn ped4_keeps_its_lane_turns_late_and_tucks_in_behind_a_leader() {
    for seed in 0..10 {
        let action = |others: &[_], aim: [i32; 2]| {
            staged(seed, others, |world| {
                world.visitors[0].route[0].cell = ME + Cell::from(aim);
                world.ped4(0).unwrap()
            })
        };
        assert_eq!(action(&[], [12, 2]), Action::Step(EAST, EAST));
        assert_eq!(action(&[], [9, 10]), Action::Step(Way(1), EAST));
        assert_eq!(action(&[], [2, 12]), Action::Step(NORTH, NORTH));
        // The lane on the other side is free for longer.
        assert_eq!(action(&[([6, 0], WEST), ([4, 1], EAST)], [12, 0]), Action::Step(Way(1), EAST));
        assert_eq!(action(&[([6, 0], WEST), ([4, -1], EAST)], [12, 0]), Action::Step(Way(7), EAST));
    }
}

#[test]
fn comfort_zones_are_avoided_until_one_is_tired() {
    let action = |effort| {
        staged(1, &[([2, 1], SOUTH), ([3, 0], WEST)], |world| {
            world.visitors[0].effort = effort;
            world.seek_comfort(0)
        })
    };
    assert_eq!(action(1.0), Action::Step(Way(7), Way(7)));
    assert_eq!(action(30.0), Action::Step(EAST, EAST));
}
