
/// `ksweep submit` into `out`, with an `sbatch` that ends with this status.
fn submit(lab: &Lab, campaign: &str, status: i32) -> Process {
    let sbatch = format!("bin-{status}/sbatch");
    if !lab.path(&sbatch).exists() {
        lab.write(&sbatch, format!("#!/bin/sh\nexit {status}\n"));
        fs::set_permissions(lab.path(&sbatch), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let mut command = lab.command(&format!("submit {campaign} --out out"));
    Process::start(command.env("PATH", lab.path(&format!("bin-{status}"))))
}

#[test]
fn an_older_job_that_starts_last_costs_no_case_of_a_newer_one() {
    let lab = Lab::new(&seeds("1, 9"));
    lab.write("b.yaml", seeds("1, 2, 3"));
    submit(&lab, "a.yaml", 0).end().exits(0);
    submit(&lab, "b.yaml", 0).end().exits(0);
    let job = |number: u32| lab.ksweep(&format!("run out/jobs/{number}/campaign.yaml --out out")).exits(0);
    job(2);
    job(1);
    for _ in 0..2 {
        lab.ksweep("clean out --yes").exits(0).says("submitted after the campaign");
    }
    assert_eq!(stored(&lab).len(), 4);
    job(2);
    lab.ksweep("clean out --yes").exits(0).says("Removed 1 case");
}

#[test]
fn a_refused_submission_leaves_the_campaign_as_it_was() {
    let lab = Lab::new(&seeds("1, 2"));
    lab.run();
    lab.write("b.yaml", seeds("3"));
    submit(&lab, "b.yaml", 1).end().exits(2);
    lab.ksweep("clean out --yes").exits(0).says("Nothing to remove");
    assert_eq!(lab.read("out/campaign.yaml"), lab.read("a.yaml"));
}
