//! A person's id, and a person to add to a simulation.

use std::fmt;

use flaneur_tracks::Id;

/// The id of a person: a whole number or any text.
///
/// ```
/// use flaneur::PersonId;
/// assert_eq!(PersonId::from(7), PersonId::from("7"));
/// assert_eq!(PersonId::from("door:7").as_number(), None);
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PersonId(pub(crate) Id);

impl PersonId {
    /// The number, unless the id is a text.
    pub fn as_number(&self) -> Option<i64> {
        self.0.as_number()
    }
}

impl From<i64> for PersonId {
    fn from(number: i64) -> Self {
        Self(Id::Number(number))
    }
}

impl From<&str> for PersonId {
    fn from(text: &str) -> Self {
        Self(Id::parse(text))
    }
}

impl fmt::Display for PersonId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Someone to add to a simulation. By default they start at rest, and leave at their goal.
///
/// ```
/// let guard = flaneur::Person::new([1.0, 2.0], [9.0, 2.0]).velocity([1.2, 0.0]).id("guard").stay();
/// # let mut simulation = flaneur::Simulation::on(&flaneur::Site::open_ground()).model(flaneur::Model::Orca).start()?;
/// assert_eq!(simulation.add(guard)?.to_string(), "guard");
/// # Ok::<(), flaneur::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Person {
    pub(super) start: [f64; 2],
    pub(super) goal: [f64; 2],
    pub(super) velocity: [f64; 2],
    pub(super) id: Option<PersonId>,
    pub(super) gait: Option<String>,
    pub(super) stays: bool,
}

impl Person {
    /// A person who walks from `start` to `goal`.
    pub fn new(start: [f64; 2], goal: [f64; 2]) -> Self {
        Self { start, goal, velocity: [0.0; 2], id: None, gait: None, stays: false }
    }

    /// The velocity at the start, in m/s. Its length is also the speed that the person wants.
    pub fn velocity(self, velocity: [f64; 2]) -> Self {
        Self { velocity, ..self }
    }

    /// The id. Without it, the person gets the next number after the highest id so far.
    pub fn id(self, id: impl Into<PersonId>) -> Self {
        Self { id: Some(id.into()), ..self }
    }

    /// The gait in which the person moves, such as `run`. It names one of the gaits in the library.
    /// Only the learned model has gaits.
    pub fn gait(self, gait: impl Into<String>) -> Self {
        Self { gait: Some(gait.into()), ..self }
    }

    /// Makes the person stand at the goal, and not leave there.
    pub fn stay(self) -> Self {
        Self { stays: true, ..self }
    }
}
