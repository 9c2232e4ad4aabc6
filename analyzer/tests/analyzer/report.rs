//! The report and the picture.

use crate::synthesis::{Arrival, FGB_ELT_DT, Fgb, Recording, SGB, Sgb};

#[test]
fn the_report_holds_fields_rows_and_charts_and_keeps_text_as_text() {
    let band = Recording::silence(250e3, 2.0).with(&Sgb::default(), Arrival::default());
    let analysis = band
        .with(
            &Fgb::new(FGB_ELT_DT),
            Arrival {
                start_s: 1.35,
                ..Arrival::default()
            },
        )
        .analyze();
    let page = analysis
        .report_html("<script>a&b.cf32", Some("\"><img src=x>"))
        .unwrap();
    for expected in [
        "&lt;script&gt;a&amp;b.cf32",
        "&quot;&gt;&lt;img src=x&gt;",
        SGB,
        FGB_ELT_DT,
        "France",
        "T.018 2.3.1.2",
        "T.001 2.3.6",
        "Spectrum under the mask",
        "I and Q chips",
        "Eye",
        "Constellation",
        "One edge enlarged",
        "Power envelope",
    ] {
        assert!(page.contains(expected), "no {expected}");
    }
    assert_eq!(page.matches("<svg").count(), 13);
    assert!(
        ["<script", "<img", "<link", "url("]
            .iter()
            .all(|foreign| !page.contains(foreign))
    );
    assert!(
        analysis
            .overview_png()
            .unwrap()
            .unwrap()
            .starts_with(b"\x89PNG")
    );
}

#[test]
fn an_empty_recording_has_a_report_but_no_picture() {
    let analysis = Recording::silence(250e3, 0.0).analyze();
    assert!(
        analysis
            .report_html("empty", None)
            .unwrap()
            .contains("No burst found.")
    );
    assert!(analysis.overview_png().unwrap().is_none());
}
