//! The types that have one field or variant for each rule model. They are made from the list in
//! `rules/mod.rs`, so that a call reaches an agent's model by a plain `match`.

use flaneur_base::{Rng, Vec2};

use super::rule_model::{RuleModel, Walker};
use super::rules;
use super::tunable::Tunable;
use super::view::View;

macro_rules! define_rule_set {
    ($($file:ident $model:ident $name:literal $summary:literal,)*) => {
        /// The choice of a motion model.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Model {
            Learned,
            $($model,)*
        }

        impl Model {
            pub const ALL: [Self; 1 + [$($name),*].len()] = [Self::Learned, $(Self::$model),*];

            pub fn name(self) -> &'static str {
                match self {
                    Self::Learned => "learned",
                    $(Self::$model => $name,)*
                }
            }
        }

        /// The parameters of every rule model.
        #[derive(Debug, Clone, Copy, Default, PartialEq)]
        pub struct RuleSet {
            $(pub $file: rules::$model,)*
        }

        /// Which rule model an agent follows, with what that model keeps for the agent.
        #[derive(Debug, Clone)]
        pub enum RuleState {
            $($model(<rules::$model as RuleModel>::AgentState),)*
        }

        #[derive(Debug, Default)]
        pub struct FloorCaches {
            $($file: <rules::$model as RuleModel>::FloorCache,)*
        }

        #[derive(Debug, Default)]
        pub struct RuleScratch {
            $($file: <rules::$model as RuleModel>::Scratch,)*
        }

        impl RuleState {
            /// The state of an agent who starts at `velocity`. The learned model has none.
            pub fn start(model: Model, velocity: Vec2) -> Option<Self> {
                match model {
                    Model::Learned => None,
                    $(Model::$model => Some(Self::$model(rules::$model::start(velocity))),)*
                }
            }

            pub fn restart(&mut self, velocity: Vec2) {
                match self {
                    $(Self::$model(state) => *state = rules::$model::start(velocity),)*
                }
            }
        }

        impl RuleSet {
            /// Each model's name, with its parameters.
            pub(crate) fn parameters(&mut self) -> Vec<(&'static str, Vec<Tunable<'_>>)> {
                vec![$(($name, self.$file.parameters())),*]
            }

            /// Asks the model that `state` belongs to.
            #[inline]
            pub(super) fn next_velocity(
                &self,
                view: &View,
                desired_speed: f64,
                state: &mut RuleState,
                caches: &FloorCaches,
                scratch: &mut RuleScratch,
                rng: &mut Rng,
            ) -> Vec2 {
                match state {
                    $(RuleState::$model(state) => {
                        let (floor_cache, scratch) = (&caches.$file, &mut scratch.$file);
                        let walker = Walker { desired_speed, state, floor_cache, scratch, rng };
                        self.$file.next_velocity(view, walker)
                    })*
                }
            }
        }
    };
}

crate::with_rule_models!(define_rule_set);
