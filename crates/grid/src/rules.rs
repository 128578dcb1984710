//! The numbers of the model.

/// The seconds between two rows of a track. People come and go only at these moments.
pub const ROW_STEP: f64 = 0.5;

/// The model's parameters. `docs/grid.md` says what each does.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rules {
    pub purpose: f64,
    pub curiosity: f64,
    pub hold: f64,
    pub greed: f64,
    pub reach: f64,
    pub pace: f64,
    pub time_gap: f64,
    pub shoulder: f64,
    pub turn_angle: f64,
    pub lane_keeping: f64,
    pub tucking: f64,
    pub comfort: f64,
    pub tiredness: f64,
    pub patience: f64,
    pub longest_wait: f64,
    pub wariness: f64,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            purpose: 0.5,
            curiosity: 0.5,
            hold: 1.0,
            greed: 5.0,
            reach: 3.0,
            pace: 1.0,
            time_gap: 0.7,
            shoulder: 0.5,
            turn_angle: 55.0,
            lane_keeping: 2.5,
            tucking: 5.0,
            comfort: 1.0,
            tiredness: 1.5,
            patience: 2.0,
            longest_wait: 300.0,
            wariness: 6.0,
        }
    }
}

impl Rules {
    /// Each parameter, with its name and its lowest and highest allowed value.
    pub fn parameters_mut(&mut self) -> [(&'static str, &mut f64, [f64; 2]); 16] {
        [
            ("purpose", &mut self.purpose, [0.0, 1.0]),
            ("curiosity", &mut self.curiosity, [0.0, 1.0]),
            ("hold", &mut self.hold, [0.1, 10.0]),
            ("greed", &mut self.greed, [1.0, 10.0]),
            ("reach", &mut self.reach, [1.0, 8.0]),
            ("pace", &mut self.pace, [0.5, 2.0]),
            ("time-gap", &mut self.time_gap, [0.1, 2.0]),
            ("shoulder", &mut self.shoulder, [0.0, 4.0]),
            ("turn-angle", &mut self.turn_angle, [45.0, 80.0]),
            ("lane-keeping", &mut self.lane_keeping, [0.0, 6.0]),
            ("tucking", &mut self.tucking, [0.0, 12.0]),
            ("comfort", &mut self.comfort, [0.0, 5.0]),
            ("tiredness", &mut self.tiredness, [1.0, 4.0]),
            ("longest-wait", &mut self.longest_wait, [10.0, 7200.0]),
            ("wariness", &mut self.wariness, [0.0, 20.0]),
            ("patience", &mut self.patience, [0.5, 10.0]),
        ]
    }
}
