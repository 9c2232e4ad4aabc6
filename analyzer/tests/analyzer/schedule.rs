//! Intervals measured from a recording. The rules have their own tests, beside them.

use sar406_analyzer::Verdict::{Fail, Pass};

use crate::synthesis::{Arrival, FGB_ELT_DT, FGB_RLS_SELF_TEST, Fgb, Recording};

#[test]
fn each_beacon_is_timed_against_its_own_schedule() {
    for (last_s, verdict) in [(10.1, Pass), (10.15, Fail)] {
        let sent = [
            (FGB_ELT_DT, 0.2),
            (FGB_RLS_SELF_TEST, 2.0),
            (FGB_RLS_SELF_TEST, 3.0),
            (FGB_ELT_DT, 5.1),
            (FGB_ELT_DT, last_s),
        ];
        let add = |band: Recording, (hex, start_s)| {
            band.with(
                &Fgb::new(hex),
                Arrival {
                    start_s,
                    ..Arrival::default()
                },
            )
        };
        let analysis = sent
            .into_iter()
            .fold(Recording::silence(24e3, 11.0), add)
            .with_noise(45.0, 1)
            .analyze();
        let [schedule] = &analysis.schedules[..] else {
            panic!("{:#?}", analysis.schedules)
        };
        assert_eq!(
            (Some(schedule.hex_id), schedule.bursts),
            (analysis.bursts[0].hex_id, 3)
        );
        let stage = &schedule.stages[0];
        assert!(
            stage.intervals_s[0] == 4.9 && (stage.intervals_s[1] - (last_s - 5.1)).abs() < 1e-9,
            "{stage:?}"
        );
        assert_eq!(
            (stage.measurements[1].key, stage.measurements[1].verdict),
            ("longest_s", verdict)
        );
        assert_eq!(analysis.passes(), verdict == Pass);
    }
}
