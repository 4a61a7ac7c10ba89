//! What format 1 concluded is judged anew from what it stored.

use crate::fixture::copy_of;
use crate::support::assert_near;
use crate::table::column;

#[test]
fn false_flags_and_values_are_mended_and_true_ones_stay() {
    let lab = copy_of("format-1-conclusions");
    lab.ksweep("report out --out read").exits(0);
    let averages = lab.table("read", "averages");
    assert_eq!(column(&averages, "chaotic"), ["false", "true", "true"]);
    lab.ksweep("run out/campaign.yaml --out fresh").exits(0);
    for (row, fresh) in averages.iter().zip(lab.table("fresh", "averages")) {
        assert_near(
            row.get("peak_wavenumber"),
            fresh.get("peak_wavenumber"),
            0.04,
        );
    }
    assert!(
        averages[1].get("mean_square_error") > 0.0
            && averages[1].text("note").contains("format 1's errors")
    );
    let means = lab.table("read", "means");
    assert!(
        means[0].text("time_mean_square_error").is_empty()
            && means[0].text("note").contains("too short")
    );
    assert!(means[1].get("time_mean_square_error") > 0.0 && means[1].text("note").is_empty());
    let narrow = &lab.table("read", "narrow")[0];
    assert!(
        narrow.text("resolved") == "false"
            && narrow.text("note").contains("misses the initial state")
    );
    assert!(
        lab.table("read", "limit")[0]
            .text("note")
            .contains("may be the step")
    );

    // Once it is stored, the outcome no longer needs the solutions.
    lab.ksweep("upgrade out").exits(0);
    lab.find("out", "solution.h5")
        .iter()
        .for_each(|path| std::fs::remove_file(path).unwrap());
    lab.ksweep("report out").exits(0);
    assert_eq!(lab.table("out", "averages"), averages);
}

#[test]
fn what_cannot_be_judged_anew_is_kept_with_a_note() {
    let lab = copy_of("format-1-conclusions");
    lab.find("out", "solution.h5")
        .iter()
        .for_each(|path| std::fs::remove_file(path).unwrap());
    lab.ksweep("report out").exits(0);
    let averages = lab.table("out", "averages");
    assert!(
        averages[0].text("chaotic") == "true"
            && averages[0].text("note").contains("by the series alone")
    );
    assert!(
        averages[2].get("peak_wavenumber") < 0.1
            && averages[2]
                .text("note")
                .contains("mean profile in the spectrum")
    );
    assert!(
        lab.table("out", "means")[1]
            .text("note")
            .contains("may be too small")
    );
}
