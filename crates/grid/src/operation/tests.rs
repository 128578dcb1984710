//! Tests single turns of visitors who are put in place by hand.

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use flaneur_tracks::Id;

use super::choice::MoveChoice;
use crate::cells::{Cell, Direction};
use crate::kind::VisitorKind;
use crate::map::{Draft, Map, Storey};
use crate::random::named_stream;
use crate::rules::Rules;
use crate::state::GridState;
use crate::visitor::{Visitor, Waypoint};

const START: Cell = Cell::splat(25);
const EAST: Direction = Direction(0);
const NORTH: Direction = Direction(2);
const WEST: Direction = Direction(4);
const SOUTH: Direction = Direction(6);

fn step(direction: Direction, heading: Direction) -> MoveChoice {
    MoveChoice::Step { direction, heading }
}

/// Puts visitors in a hall, and runs `act`. The first visitor faces east, and the others stand at
/// the given offsets from that visitor. Each has a waypoint far ahead.
fn staged<T>(
    seed: u64,
    others: &[([i32; 2], Direction)],
    act: impl FnOnce(&mut GridState) -> T,
) -> T {
    let hall = Storey::from_floor(&Floor::rectangle(Vec2::ZERO, Vec2::splat(13.0)), 0.3).unwrap();
    let draft = Draft { storeys: vec![hall], links: Vec::new() };
    let (map, rules) = (Map::new(&draft, &mut Vec::new()).unwrap(), Rules::default());
    let mut state = GridState::new(map.into(), rules, &VisitorKind::archetypes(), 6);
    for (index, (offset, heading)) in [([0, 0], EAST)].iter().chain(others).enumerate() {
        let cell = START + Cell::from(*offset);
        state.visitors.push(Visitor {
            heading: *heading,
            route: vec![Waypoint { cell: cell + 12 * heading.offset(), is_strict: true }],
            pace: 3.0,
            agility: 1.0,
            aim_distance: 12.0,
            ..Visitor::new(Id::Number(index as i64), 0, named_stream("", seed), cell, Vec::new())
        });
        state.occupy_cell(index, cell);
    }
    act(&mut state)
}

#[test]
fn the_four_swaps_are_tried_in_their_order() {
    let (oncoming, crossing) = (([1, 1], WEST), ([1, -1], NORTH));
    for (others, swap, offset) in [
        (&[([1, 0], WEST), oncoming, crossing][..], 0, [1, 0]),
        (&[([1, 0], NORTH), oncoming, crossing], 1, [1, 1]),
        (&[([1, 0], NORTH), crossing], 2, [1, -1]),
        // Someone who crosses away from the visitor's lane would only be set back by a swap.
        (&[([1, 0], NORTH), ([1, -1], SOUTH)], 3, [1, 0]),
    ] {
        staged(1, others, |state| {
            assert!(state.try_swap(0));
            assert_eq!(state.counters.moves.swaps[swap], 1);
            assert_eq!(state.visitors[0].cell - START, offset.into());
            assert!(state.occupant(START).is_some_and(|occupant| occupant != 0));
        });
    }
}

#[test]
fn a_swap_takes_agility_and_a_partner_who_has_not_moved() {
    let swaps = |seed, other: Direction, moved_at, agility| {
        staged(seed, &[([1, 0], other)], |state| {
            (state.visitors[1].moved_at, state.visitors[0].agility) = (moved_at, agility);
            state.try_swap(0)
        })
    };
    assert!(!swaps(1, WEST, 0, 1.0) && !swaps(1, EAST, 7, 1.0));
    let done = (0..200).filter(|&seed| swaps(seed, WEST, 7, 0.3)).count();
    assert!((42..=78).contains(&done), "{done}");
}

#[test]
fn ped4_keeps_its_lane_turns_late_and_tucks_in_behind_a_leader() {
    for seed in 0..10 {
        let choice = |others: &[_], aim: [i32; 2]| {
            staged(seed, others, |state| {
                state.visitors[0].route[0].cell = START + Cell::from(aim);
                state.choose_by_ped4(0).unwrap()
            })
        };
        assert_eq!(choice(&[], [12, 2]), step(EAST, EAST));
        assert_eq!(choice(&[], [9, 10]), step(Direction(1), EAST));
        assert_eq!(choice(&[], [2, 12]), step(NORTH, NORTH));
        // The lane on the other side is free for longer.
        assert_eq!(choice(&[([6, 0], WEST), ([4, 1], EAST)], [12, 0]), step(Direction(1), EAST));
        assert_eq!(choice(&[([6, 0], WEST), ([4, -1], EAST)], [12, 0]), step(Direction(7), EAST));
    }
}

#[test]
fn comfort_zones_are_avoided_until_one_is_tired() {
    let choice = |effort| {
        staged(1, &[([2, 1], SOUTH), ([3, 0], WEST)], |state| {
            state.visitors[0].actions_for_aim = effort;
            state.choose_by_comfort(0)
        })
    };
    assert_eq!(choice(1.0), step(Direction(7), Direction(7)));
    assert_eq!(choice(30.0), step(EAST, EAST));
}
