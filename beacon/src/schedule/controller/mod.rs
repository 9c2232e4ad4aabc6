//! The controller, and how time passes in it. Its other files say what each input does.

mod activation;
mod return_link;

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;
use core::time::Duration;

use super::dialogue::{Dialogue, check_question};
use super::homer::{Homer, TEST_LENGTH};
use super::input::Input;
use super::listening::{Utc, Windows};
use super::output::{HomerState, Output, Transmission};
use super::receiver::Receiver;
use super::transmitter::{Content, Transmitter};
use crate::beacon::{Beacon, BeaconError, Trigger, Turn};
use crate::frame::{Frame, Generation};
use crate::kind::BeaconClass;

/// What a beacon's messages do not tell of it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setup {
    /// The beacon starts with no position, and rests its own receiver as the standards allow.
    /// Otherwise it starts with the position in its message, and takes every fix.
    pub cold_start: bool,
    /// An ELT(DT) becomes an ordinary ELT when it crashes (T.018 4.5.16, T.001 4.5.11).
    pub is_combined: bool,
    /// The time since midnight UTC when the controller's clock reads zero. Without it, the beacon
    /// learns UTC from its receiver.
    pub utc: Option<Duration>,
    /// The numbers of the questions that a two-way beacon puts to its user by itself, in order.
    pub initial_questions: Vec<u8>,
}

/// A beacon's behaviour, as its firmware would run it: T.018 4.5 and T.001 4.5.
///
/// It has no clock. Tell it of each [`Input`] with [`handle`](Self::handle), sleep until
/// [`next_due`](Self::next_due), and do what [`poll`](Self::poll) says. Times count from any fixed
/// moment, such as power-up, and one that steps back is taken as no step. An input at the very
/// time of a burst comes before that burst.
///
/// If the beacon's own message is harmless, so is every burst, whatever the inputs.
///
/// ```
/// use core::time::Duration;
/// use sar406_beacon::schedule::{Controller, Input, Output, Setup, Trigger};
/// use sar406_beacon::{Beacon, Frame};
///
/// let elt_dt = Beacon::from("FFFE2F8E390000000AE018A81700EDA84498".parse::<Frame>()?);
/// let mut controller = Controller::new(&elt_dt, &Setup::default(), 1)?;
/// controller.handle(Duration::from_secs(100), Input::Raise(Trigger::External))?;
///
/// let mut bursts = 0;
/// while let Some(now) = controller.next_due().filter(|due| due.as_secs() < 130) {
///     while let Some((_, output)) = controller.poll(now) {
///         bursts += u32::from(matches!(output, Output::Burst(_)));
///     }
/// }
/// assert_eq!(bursts, 6);
///
/// controller.handle(Duration::from_secs(130), Input::Crash)?;
/// assert!(controller.next_burst().unwrap().start <= Duration::from_secs(135));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Controller {
    /// As at its first activation.
    given: Beacon,
    /// With what has happened since its latest, but for its position and its clocks.
    beacon: Beacon,
    setup: Setup,
    /// For the next schedule that begins.
    seed: u64,
    now: Duration,
    /// From when the message's clocks run, once it has been activated.
    activation: Option<Duration>,
    /// Those that are raised, the latest last.
    triggers: Vec<Trigger>,
    has_crashed: bool,
    has_power: bool,
    /// When it was switched off, while its alert may still be cancelled, and as it was then.
    switched_off: Option<(Duration, Beacon)>,
    transmitter: Transmitter,
    receiver: Receiver,
    utc: Option<Utc>,
    /// Only while something may come.
    windows: Option<Windows>,
    feedback_is_due: bool,
    dialogue: Dialogue,
    homer: Homer,
    /// What has been said of the receiver, the listening and the homer.
    reported: [Output; 3],
    outputs: VecDeque<(Duration, Output)>,
    /// Only the inputs are being tried, so no alert need be made.
    pub(super) is_rehearsal: bool,
}

impl Controller {
    /// A beacon that has not been activated. The same beacon, seed and inputs give the same outputs
    /// on every platform.
    pub fn new(beacon: &Beacon, setup: &Setup, seed: u64) -> Result<Self, BeaconError> {
        let is_elt_dt = beacon.class() == BeaconClass::EltDt;
        if setup.is_combined && !is_elt_dt {
            return Err(BeaconError::NotCombinable);
        }
        if !setup.initial_questions.is_empty() && !beacon.is_two_way() {
            return Err(BeaconError::NotTwoWay);
        }
        (setup.initial_questions.iter().copied()).try_for_each(check_question)?;
        let mut given = *beacon;
        if setup.cold_start {
            given = beacon.without_position()?;
            if !beacon.has_receiver() {
                return Err(BeaconError::NoReceiver);
            }
        }
        let mut controller = Self {
            given,
            beacon: given,
            setup: setup.clone(),
            seed,
            now: Duration::ZERO,
            activation: None,
            triggers: Vec::new(),
            has_crashed: false,
            has_power: true,
            switched_off: None,
            transmitter: Transmitter::default(),
            receiver: Receiver::new(beacon.generation()),
            utc: setup.utc.map(|time_of_day| Utc {
                learnt: Duration::ZERO,
                time_of_day,
            }),
            windows: None,
            feedback_is_due: false,
            dialogue: Dialogue::default(),
            homer: Homer::new(beacon.has_homer()),
            reported: [
                Output::Receiver(false),
                Output::Listening(false),
                Output::Homer(HomerState::Off),
            ],
            outputs: VecDeque::new(),
            is_rehearsal: false,
        };
        controller.idle_receiver();
        controller.report();
        Ok(controller)
    }

    /// Takes an input. One that is refused changes nothing.
    pub fn handle(&mut self, now: Duration, input: Input) -> Result<(), BeaconError> {
        self.at(now, |controller| controller.apply(input))
    }

    /// Gives the next output that is due by `now`, with its time.
    pub fn poll(&mut self, now: Duration) -> Option<(Duration, Output)> {
        self.poll_before(now.saturating_add(Duration::from_nanos(1)))
    }

    /// When to poll next, unless an input comes first. With `None`, only an input can wake it.
    pub fn next_due(&self) -> Option<Duration> {
        self.outputs
            .front()
            .map(|(time, _)| *time)
            .or_else(|| self.next_step())
    }

    /// The next burst, as it will be if no input comes first.
    pub fn next_burst(&self) -> Option<Transmission> {
        let mut future = self.clone();
        while future.has_burst_to_come() {
            if let (start, Output::Burst(frame)) = future.poll(Duration::MAX)? {
                return Some(Transmission { start, frame });
            }
        }
        None
    }

    pub(super) fn has_burst_to_come(&self) -> bool {
        let is_burst = |(_, output): &(Duration, Output)| matches!(output, Output::Burst(_));
        self.transmitter.next.is_some() || self.outputs.iter().any(is_burst)
    }

    /// Whether, of several fixes with nothing due between them, only the last matters.
    pub(super) fn needs_only_the_latest_fix(&self) -> bool {
        self.receiver.never_rests() && self.utc.is_some()
    }

    /// From the order for a self-test to its burst.
    pub(super) fn self_test_lead(&self) -> Duration {
        if self.homer.is_fitted {
            TEST_LENGTH
        } else {
            Duration::ZERO
        }
    }

    pub(super) fn poll_before(&mut self, limit: Duration) -> Option<(Duration, Output)> {
        while self.outputs.is_empty() && self.step_before(limit) {}
        self.outputs.pop_front()
    }

    /// Makes a change once all that was due before it has happened.
    pub(super) fn at<T>(&mut self, now: Duration, change: impl FnOnce(&mut Self) -> T) -> T {
        while self.step_before(now) {}
        self.move_to(now.max(self.now));
        let result = change(self);
        self.report();
        result
    }

    fn apply(&mut self, input: Input) -> Result<(), BeaconError> {
        match input {
            Input::Activate => self.activate()?,
            Input::Raise(trigger) => self.raise(trigger)?,
            Input::Remove(trigger) => self.remove(trigger)?,
            Input::Crash => self.crash()?,
            Input::SwitchOff => self.switch_off()?,
            Input::Cancel => self.cancel()?,
            Input::CutPower => self.cut_power(),
            Input::SelfTest => self.self_test(self.now.saturating_add(self.self_test_lead()))?,
            Input::Homer { .. } if !self.homer.is_fitted => return Err(BeaconError::NoHomer),
            Input::Homer { works } => self.homer.works = works,
            Input::Fix(fix) => {
                self.receiver.offer(self.now, fix, self.is_listening());
                self.learn_utc(fix.time_of_day);
            }
            Input::FixLost if self.receiver_is_on() => self.receiver.lose_fix(),
            Input::FixLost => {}
            Input::Utc(time_of_day) => self.learn_utc(Some(time_of_day)),
            Input::ReturnLink(message) => self.hear_message(message),
            Input::Acknowledge => self.hear_acknowledgement()?,
            Input::Question(question) => self.hear_question(question)?,
            Input::Answer { question, answer } => self.answer(question, answer)?,
            Input::AcknowledgeAnswer(question) => self.hear_answer_acknowledged(question)?,
        }
        Ok(())
    }

    fn learn_utc(&mut self, time_of_day: Option<Duration>) {
        if let Some(time_of_day) = time_of_day.filter(|_| self.receiver_is_on()) {
            self.utc.get_or_insert(Utc {
                learnt: self.now,
                time_of_day,
            });
        }
    }

    fn window(&self) -> Option<Range<Duration>> {
        self.windows.as_ref()?.at(self.now, self.utc)
    }

    fn is_listening(&self) -> bool {
        self.window()
            .is_some_and(|window| window.contains(&self.now))
    }

    fn receiver_is_on(&self) -> bool {
        self.receiver.is_on(self.now) || self.is_listening()
    }

    fn next_step(&self) -> Option<Duration> {
        let window = self
            .window()
            .into_iter()
            .flat_map(|window| [window.start, window.end]);
        let edges = window
            .chain(self.receiver.edges())
            .chain(self.homer.edges());
        let burst = self.transmitter.next.map(|(start, _)| start);
        let soonest = edges.filter(|&edge| edge > self.now).chain(burst).min();
        soonest.filter(|&time| time < Duration::MAX)
    }

    /// Goes to the next moment at which something may change, and says whether there was one.
    fn step_before(&mut self, limit: Duration) -> bool {
        let Some(now) = self.next_step().filter(|&time| time < limit) else {
            return false;
        };
        self.move_to(now);
        let burst = self
            .transmitter
            .take_due(now)
            .map(|content| self.frame(content));
        if let Some(frame) = burst {
            let length_ms = if frame.generation() == Generation::Sgb {
                1001
            } else {
                526
            };
            self.homer.pause = now..now.saturating_add(Duration::from_millis(length_ms));
        }
        // The homer must be off the air before the burst begins.
        self.report();
        self.outputs
            .extend(burst.map(|frame| (now, Output::Burst(frame))));
        true
    }

    fn move_to(&mut self, now: Duration) {
        self.now = now;
        self.receiver.advance(now);
        self.windows.take_if(|windows| now >= windows.end());
        // Whether an input is possible depends on the receiver only through the windows.
        if self.is_rehearsal && self.windows.is_none() && !self.receiver.never_rests() {
            self.receiver.stop();
        }
    }

    fn report(&mut self) {
        // A receiver outside the beacon counts only while the beacon is reading it.
        let is_reading = self.transmitter.is_alerting() || (self.is_elt_dt() && self.has_power);
        let states = [
            Output::Receiver(is_reading && self.receiver_is_on() && self.uses_receiver()),
            Output::Listening(self.is_listening()),
            Output::Homer(self.homer.state(self.now)),
        ];
        for (reported, state) in self.reported.iter_mut().zip(states) {
            if core::mem::replace(reported, state) != state {
                self.outputs.push_back((self.now, state));
            }
        }
    }

    fn uses_receiver(&self) -> bool {
        self.given.has_receiver() || self.receiver.held.is_some()
    }

    fn is_elt_dt(&self) -> bool {
        self.given.class() == BeaconClass::EltDt
    }

    fn frame(&mut self, content: Content) -> Frame {
        let mut turn = match content {
            Content::Alert(turn) => turn,
            Content::Cancellation(frame) => return frame,
            Content::SelfTest => return self.given.self_test_frame(),
        };
        // National use gives up a turn, or feedback would take more than 254 s (T.018 4.5.9.4).
        if matches!(turn, Turn::Service(_)) && core::mem::take(&mut self.feedback_is_due) {
            turn = Turn::Service(1);
        }
        if turn == Turn::Service(1)
            && let Some(slots) = self.dialogue.send()
        {
            self.beacon.set_slots(slots);
        }
        self.beacon_now().frame_for(turn)
    }

    fn beacon_now(&self) -> Beacon {
        let activation = self.activation.unwrap_or(self.now);
        let held = self.receiver.held.as_ref();
        let mut beacon = self
            .beacon
            .later(activation, self.now, held, self.has_crashed);
        if self.homer.is_known_to_have_failed(self.now) {
            beacon.report_failed_homer();
        }
        beacon
    }
}
