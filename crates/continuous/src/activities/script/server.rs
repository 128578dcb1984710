//! One server, with the customer whom it serves and those whom it has called.
//!
//! Called customers are served in the order in which they get there. A fixed order would lock a
//! narrow gate as soon as one of them overtook another.

/// A server that has stood idle for this many seconds stops counting on customers who are held up.
const PATIENCE: f64 = 5.0;

/// A customer who has been called to a server, and is not served yet.
#[derive(Debug, Clone)]
pub(super) struct Call {
    pub party: u64,
    /// The length of the way to the server, in metres.
    pub distance: f64,
    /// The customer's desired speed.
    pub speed: f64,
    pub progress: Progress,
    /// The seconds spent waiting since joining the queue.
    pub waited: f64,
    /// The seconds spent walking since the call.
    pub walked: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Progress {
    Walking,
    /// The customer stands short of the server, and waits for their turn.
    Standing,
    HeldUp,
    /// No way leads to the server.
    CutOff,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Server {
    /// The party that is being served.
    pub serving: Option<u64>,
    /// When the present service ends.
    pub busy_until: f64,
    /// The seconds since the last service or call, whichever was later.
    pub idle_for: f64,
    pub calls: Vec<Call>,
}

impl Call {
    pub fn is_waiting(&self) -> bool {
        self.progress != Progress::Walking
    }

    fn walk_seconds(&self) -> f64 {
        self.distance / self.speed
    }
}

impl Server {
    pub fn is_free(&self) -> bool {
        self.serving.is_none()
    }

    /// Estimates in how many seconds the server can take one more customer, who needs
    /// `walk_seconds` to get there. A service is taken to last `mean_time`.
    pub fn free_in(&self, now: f64, walk_seconds: f64, mean_time: f64) -> f64 {
        let is_expected =
            |call: &&Call| call.progress != Progress::HeldUp || self.idle_for < PATIENCE;
        let arrivals = self.calls.iter().filter(is_expected).map(Call::walk_seconds);
        // Someone who arrives only after the new customer has been served is not in their way.
        let mut arrivals: Vec<_> =
            arrivals.filter(|&arrival| arrival <= walk_seconds + mean_time).collect();
        arrivals.sort_by(f64::total_cmp);
        let rest_of_service = if self.is_free() { 0.0 } else { self.busy_until - now };
        arrivals.into_iter().fold(rest_of_service, |free, arrival| free.max(arrival) + mean_time)
    }

    /// How many called customers go before the one at `index`. Those who are held up do not keep
    /// others from a free server.
    pub fn rank_of(&self, index: usize) -> usize {
        let distance = self.calls[index].distance;
        let goes_before = |&(other, call): &(usize, &Call)| {
            let is_passed_over = self.is_free() && call.progress == Progress::HeldUp;
            (call.distance, other) < (distance, index) && !is_passed_over
        };
        self.calls.iter().enumerate().filter(goes_before).count()
    }

    pub fn index_of(&self, party: u64) -> Option<usize> {
        self.calls.iter().position(|call| call.party == party)
    }

    /// Ends the party's service, or takes back its call. Returns whether it had either.
    pub fn release(&mut self, party: u64) -> bool {
        self.serving.take_if(|served| *served == party).is_some()
            || self.index_of(party).map(|index| self.calls.remove(index)).is_some()
    }

    pub fn pass_time(&mut self, seconds: f64) {
        self.idle_for = if self.is_free() { self.idle_for + seconds } else { 0.0 };
        for call in &mut self.calls {
            if call.is_waiting() {
                call.waited += seconds;
            } else {
                call.walked += seconds;
            }
        }
    }
}
