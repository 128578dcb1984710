//! The one way from a walker's surroundings to its percept.

use flaneur_base::Vec2;
use flaneur_geometry::Wall;

use crate::environment::sense_walls;
use crate::memory::FirstStep;
use crate::neighbours::Neighbours;
use crate::opening::Opening;
use crate::{Frame, Memory, Percept, Settings, Surroundings};

/// Working memory for perceiving, to be reused from walker to walker.
#[derive(Debug, Default)]
pub struct Senses {
    /// The walls in range, in the walker's frame.
    walls: Vec<Wall>,
}

impl Senses {
    /// Returns what a walker senses of its own motion, the walls and its neighbours, and the frame
    /// that this is given in. Call it once a step for each walker, because it also adds the step to
    /// the walker's `memory`.
    pub fn perceive(
        &mut self,
        settings: &Settings,
        surroundings: &Surroundings,
        memory: &mut Memory,
    ) -> (Percept, Frame) {
        let Surroundings { floor, crowd, me, aim } = *surroundings;
        let body = crowd.bodies()[me];
        let frame = Frame::towards(body.position, aim.target);
        let in_frame = |point: Vec2| frame.to_local(point - body.position);
        let speed = body.velocity.length();
        let velocity = frame.to_local(body.velocity);
        let (mean_speed, mean_heading) = memory.record(body.velocity);
        let mut percept = Percept {
            speed: speed as f32,
            direction: frame.direction(body.velocity),
            mean_speed: mean_speed as f32,
            mean_direction: frame.direction(mean_heading),
            target_distance: body.position.distance(aim.corner) as f32,
            goal_distance: aim.remaining(body.position) as f32,
            ..Percept::default()
        };

        let radius = settings.reach(speed);
        self.walls.clear();
        floor.walls_near(body.position, radius.max(settings.sight()), |wall| {
            let wall = Wall { from: in_frame(wall.from), to: in_frame(wall.to) };
            // A wall that faces away from the walker is always hidden by one that faces the walker.
            let faces_walker = wall.from.perp_dot(wall.to) >= 0.0;
            if faces_walker {
                self.walls.push(wall);
            }
        });
        sense_walls(&self.walls, velocity, settings.sight(), &mut percept);

        let mut neighbours = Neighbours::new(velocity, radius);
        let mut opening = Opening::default();
        crowd.near(body.position, radius, |index, other| {
            let offset = in_frame(other.position);
            if index != me && !self.walls.iter().any(|wall| wall.blocks(Vec2::ZERO, offset)) {
                let velocity = frame.to_local(other.velocity);
                neighbours.add(offset, velocity, other.goal - body.goal);
                opening.add(offset, velocity);
            }
        });
        neighbours.write(&mut percept);
        percept.opening = opening.side(&self.walls) as f32;

        // The entry speed and density are those of the first step that the memory saw. At the edge
        // of a camera's view nobody is seen behind, so the density ahead counts if it is higher.
        let entry = memory.entry.get_or_insert(FirstStep {
            speed: percept.speed,
            density: percept.density.max(percept.density_ahead),
        });
        (percept.entry_speed, percept.entry_density) = (entry.speed, entry.density);
        (percept, frame)
    }
}
