//! What a beacon cannot do, with the clauses that say so.

/// Something that a beacon cannot do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BeaconError {
    /// Its protocol has no position field.
    #[error(
        "this beacon's messages have no room for a position; use a location protocol, or `long = true`"
    )]
    NoPositionField,
    /// It was made from a frame with wrong parity, or a self-test is asked to change over time.
    #[error(
        "a self-test, or a message with wrong parity, is repeated as it is and cannot change; use a \
         test-coded beacon, or a fixed position"
    )]
    Unchanging,
    /// It has no return link, or none whose acknowledgement the standard defines.
    #[error(
        "only a beacon with RLS that accepts the acknowledgement can show one; for SGB it must use \
         Galileo (T.018 Table 3.5, T.001 A3.3.7.2)"
    )]
    NoReturnLink,
    /// It has no cancellation message.
    #[error("of first-generation beacons, only an ELT(DT) can cancel an alert (T.001 3.4)")]
    NoCancellation,
    /// It would have to self-test while it is active.
    #[error(
        "a self-test must lie 2 s or more before activation or after the beacon has stopped, \
         and 2 s from any other (T.018 4.5.6, T.001 4.5.6)"
    )]
    SelfTestWhileActive,
    /// An event would come before it is activated, or after it has stopped.
    #[error(
        "this can happen to a beacon only while it is on: not before its activation, and not \
         after it has stopped or its power is cut (T.018 4.5.6, T.001 4.5.6)"
    )]
    NotActive,
    /// It would be activated while it is active.
    #[error(
        "the beacon is still active then, so it cannot be activated again: switch it off or \
         cancel its alert first (T.018 4.5.6, T.001 4.5.6)"
    )]
    AlreadyActive,
    /// A trigger would be removed that has not been raised.
    #[error(
        "that trigger is not raised then, and a beacon is deactivated only by the means that \
         activated it (T.018 4.5.6.1, T.001 4.5.6.1)"
    )]
    NotRaised,
    /// It has no alert to cancel.
    #[error(
        "an alert can be cancelled only once, and only while the beacon is on or within 180 s of \
         switching it off (T.018 4.5.7.3)"
    )]
    NothingToCancel,
    /// It is not an ELT.
    #[error("only an ELT or an ELT(DT) senses a crash (T.018 4.5.15, T.001 4.5.6 and 4.5.10)")]
    NoCrashSensor,
    /// It is not an ELT(DT).
    #[error("only an ELT(DT) can be combined with an automatic ELT (T.018 4.5.16, T.001 4.5.11)")]
    NotCombinable,
    /// Its messages say that it has no GNSS receiver.
    #[error("a beacon with no GNSS receiver has no cold start (T.018 4.5.5.2)")]
    NoReceiver,
    /// Its messages say that it has no homer.
    #[error("this beacon's messages say that it has no homer (T.018 4.5.3, T.001 4.5.3)")]
    NoHomer,
    /// It does not send rotating field 4.
    #[error(
        "only a two-way beacon has questions and answers: a second-generation one with \
         `rls = true` and `two_way = true` (T.018 4.5.17)"
    )]
    NotTwoWay,
    /// The number of a question or of an answer does not fit its field.
    #[error("questions are numbered from 1 to 127, and answers from 1 to 15 (T.018 Table 3.7)")]
    DialogueNumber,
    /// This question is not waiting for an answer.
    #[error(
        "question {0} is not waiting for an answer: it must be an initial question that is still \
         to come, or one that the beacon has heard in a listening window (T.018 4.5.17.1)"
    )]
    NoQuestion(u8),
    /// This follow-on question must be answered before any other.
    #[error(
        "question {0} must be answered first: follow-on questions are put in the order of their \
         arrival, and before initial ones (T.018 4.5.17.1)"
    )]
    QuestionFirst(u8),
    /// This question has had no answer to acknowledge.
    #[error(
        "question {0} has not been answered by then, so there is nothing to acknowledge (T.018 4.5.17.2)"
    )]
    NoAnswer(u8),
}
