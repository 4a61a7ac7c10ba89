//! How a chain of jobs goes on and ends, and what `status` says of it.

use std::fs;

use rustix::fs::{FlockOperation, fcntl_lock};
use rustix::process::Signal;

use crate::sharing::ENDLESS;
use crate::site::Site;
use crate::support::{Ended, KSWEEP, project, send, wait_until};

const SHORT: &str = "studies: {a: {nu: 1e-3, t_end: nu}}";
const CANCELLED: &str = "JobState=COMPLETING Reason=None Restarts=0 PreemptTime=None";

/// The calls by which a job queues the next.
fn queues_after(job: impl std::fmt::Display) -> String {
    format!(
        "sbatch --dependency=afterany:{job} job.sh {job}\nscontrol update JobId={job} Requeue=0\n"
    )
}

fn submitted(campaign: &str) -> Site {
    let site = Site::new(campaign);
    site.submit("");
    site
}

/// The launcher then ends the job's script too, as the loss of the batch host would.
fn crash_at_launch(site: &Site) {
    site.install("mpirun", "kill -KILL $PPID");
}

fn mend_launcher(site: &Site) {
    site.install("mpirun", r#"exec "$@" --ranks 1"#);
}

/// Gives the command with which `status` says to go on.
fn follow_advice(site: &Site) -> Ended {
    site.install("ksweep", &format!(r#"exec '{KSWEEP}' "$@""#));
    let status = site.status();
    let command = status["chain"]["ended"]["command"].as_str().unwrap();
    site.start(site.0.program("sh").args(["-c", command]))
        .end()
        .exits(0)
}

#[test]
fn the_next_job_is_queued_before_the_work_and_the_warning_needs_no_launcher() {
    let site = submitted(ENDLESS);
    let job = site.start_work(&mut site.job(7));
    assert_eq!(site.calls(), queues_after(7));
    send(job.id(), Signal::USR1);
    job.end().exits(0).says("leaves the work to the next");
    assert_eq!(site.calls(), "");
    assert!(!site.0.find("out", "checkpoint.bin").is_empty());
    assert_eq!(site.0.files("out/jobs/1/chain").len(), 1);
}

#[test]
fn a_finished_campaign_cancels_the_next_job_even_if_a_claim_fails() {
    let refuted = "studies: {a: {nu: 1e-3, t_end: nu, expect: [{check: max_abs < 0}]}}";
    for (campaign, status) in [(SHORT, 0), (refuted, 1)] {
        let site = submitted(campaign);
        site.run_job(7).exits(status).says("1 done");
        assert_eq!(site.calls(), queues_after(7) + "scancel 8\n");
        // Had `scancel` failed.
        site.run_job(8).exits(0).says("The campaign is finished");
        assert_eq!(site.calls(), "");
        assert!(site.status()["chain"]["ended"].is_null());
    }
}

#[test]
fn a_job_that_dies_during_the_report_leaves_that_to_the_next() {
    let site = submitted("studies: {a: {nu: 1e-4, t_end: 1000*nu}}");
    site.install("mpirun", r#""$@" --ranks 1 & echo $! >rank; wait; exit 1"#);
    let job = site.start_work(&mut site.job(7));
    let lock = fs::File::create(site.0.path("out/folder.lock")).unwrap();
    fcntl_lock(&lock, FlockOperation::LockExclusive).unwrap();
    let outcome = site.0.path("out/jobs/1/chain/7.outcome");
    wait_until(|| fs::read(&outcome).is_ok_and(|word| word == b"finished"));
    send(site.0.read("rank").trim().parse().unwrap(), Signal::KILL);
    job.end().exits(1);
    drop(lock);
    assert_eq!(site.calls(), queues_after(7));
    mend_launcher(&site);
    site.run_job(8).exits(0);
    assert!(site.0.path("out/report.html").exists());
}

#[test]
fn a_cancel_ends_the_chain_and_nothing_else_that_ends_a_job_does() {
    for (description, words) in [
        (CANCELLED, "job 7 was cancelled"),
        (
            "JobState=COMPLETING Reason=TimeLimit Restarts=0",
            "killed at its time limit",
        ),
        (
            "JobState=COMPLETING Reason=NodeDown Restarts=0",
            "lost a node",
        ),
        (
            "JobState=COMPLETING Reason=None Restarts=1",
            "leaves the work",
        ),
        (
            "JobState=COMPLETING Reason=None PreemptTime=2026-01-01T00:00:00",
            "was preempted",
        ),
        (
            "JobState=RUNNING Reason=None PreemptTime=12:00:00",
            "was preempted",
        ),
        // A node that shuts down sends SIGTERM too.
        ("JobState=RUNNING Reason=None", "leaves the work"),
        ("", "leaves the work"),
    ] {
        let site = submitted(ENDLESS);
        let job = site.start_work(&mut site.job(7));
        site.calls();
        site.0.write("job", description);
        job.signal(Signal::TERM);
        job.end().says(words);
        assert_eq!(site.calls().contains("scancel 8"), description == CANCELLED);
    }
}

#[test]
fn a_cancel_takes_the_next_job_out_though_the_launcher_hangs() {
    let site = submitted(ENDLESS);
    site.install(
        "mpirun",
        "touch hanging; while [ -e hanging ]; do sleep 0.1; done",
    );
    let job = site.start(&mut site.job(7));
    wait_until(|| site.0.path("hanging").exists());
    site.0.write("job", CANCELLED);
    send(job.id(), Signal::TERM);
    wait_until(|| site.0.read("calls").contains("scancel 8"));
    fs::remove_file(site.0.path("hanging")).unwrap();
    job.end();
    let status = site.ksweep("status out");
    status.says("job 7 was cancelled.\nTo go on:\n    sbatch /");
    follow_advice(&site).says("Submitted batch job 9");
}

#[test]
fn after_a_job_with_no_chance_to_act_slurm_tells_a_cancel_from_a_crash() {
    for (file, state, goes_on) in [
        ("state.7", "CANCELLED", false),
        ("account.7", "CANCELLED by 1000", false),
        ("state.7", "NODE_FAIL", true),
        ("account.7", "TIMEOUT", true),
        ("forgotten", "", true),
    ] {
        let site = submitted(SHORT);
        crash_at_launch(&site);
        site.run_job(7);
        site.calls();
        site.0.write(file, state);
        mend_launcher(&site);
        site.run_job(8).exits(0);
        assert_eq!(site.calls().contains("sbatch"), goes_on, "{state}");
        let status = site.status();
        assert_eq!(status["finished"], goes_on);
        assert_eq!(status["chain"]["ended"]["cause"] == "cancelled", !goes_on);
    }
}

#[test]
fn four_jobs_in_a_row_that_save_nothing_end_the_chain() {
    let site = submitted(ENDLESS);
    let crash = |numbers: std::ops::Range<usize>| {
        crash_at_launch(&site);
        for number in numbers {
            site.run_job(number);
            assert_eq!(site.calls(), queues_after(number));
        }
    };
    crash(7..10);
    // Progress starts the count again.
    mend_launcher(&site);
    let job = site.start_work(&mut site.job(10));
    wait_until(|| site.status()["cases"][0]["progress"].as_f64() > Some(0.0));
    job.signal(Signal::TERM);
    job.end();
    site.calls();
    // Preempted jobs do not count.
    crash(11..12);
    site.0.write("state.11", "PREEMPTED");
    crash(12..16);
    site.0.write("state.15", "NODE_FAIL");
    let words = "4 jobs in a row saved nothing. The last, job 15, lost a node";
    site.run_job(16).exits(0).says(words);
    assert_eq!(site.calls(), "");
    site.ksweep("status out").says(words);
}

#[test]
fn a_launcher_that_fails_once_or_hangs_costs_one_job() {
    let site = Site::new(SHORT);
    let template = fs::read_to_string(project("templates/job.sh.jinja")).unwrap();
    let impatient = r#" "$@" --launch-within "${PATIENCE:-10m}" "#;
    site.0
        .write("own", template.replace(r#" "$@" "#, impatient));
    site.submit("--template own");
    site.install("mpirun", "exit 3");
    site.run_job(7).exits(3).says("could not start its ranks");
    site.install("mpirun", "exec sleep 1000");
    let hung = site.start(site.job(8).env("PATIENCE", "0.2s")).end();
    hung.exits(137).says("The ranks have not started within");
    mend_launcher(&site);
    site.run_job(9).exits(0).says("1 done");
}

#[test]
fn a_launcher_that_never_works_ends_the_chain_with_advice_that_does() {
    let site = Site::new(SHORT);
    site.install(
        "srun",
        r#"[ "$1" = --mpi=pmix ] || exit 1; shift; exec "$@" --ranks 1"#,
    );
    site.submit("--launcher srun --time 1h --account ks -- --mem 4G --hold");
    (7..10).for_each(|number| _ = site.run_job(number).exits(1));
    site.run_job(10).exits(1).says("Name another --launcher");
    assert!(site.calls().ends_with("scancel 11\n"));
    assert_eq!(site.status()["chain"]["ended"]["cause"], "no-progress");
    follow_advice(&site);
    assert_eq!(site.calls(), "sbatch job.sh\n");
    let [first, second] = [1, 2].map(|number| site.0.read(&format!("out/jobs/{number}/job.sh")));
    let directives = |script: &str| script.split("\n\n").next().unwrap().to_owned();
    assert_eq!(directives(&first), directives(&second));
    let job = site.start(&mut site.job_of("out/jobs/2/job.sh", 12));
    job.end().exits(0).says("1 done");
}

#[test]
fn jobs_that_are_too_short_end_the_chain_with_a_longer_time() {
    // No job of a second gets through this assembly.
    let site = Site::new("studies: {a: {operator: dense, nu: 1e-5, n: 6000, t_end: nu}}");
    site.submit("--time 5");
    site.install("mpirun", r#"exec "$@" --ranks 1 --max-time 0.1s"#);
    (7..10).for_each(|number| _ = site.run_job(number).exits(0));
    site.run_job(10).exits(75).says("Give a longer --time");
    follow_advice(&site);
    assert!(site.0.read("out/jobs/2/job.sh").contains("--time=00:10:00"));
}

#[test]
fn a_chain_never_multiplies() {
    // Slurm starts a job again, though it has queued the next.
    let site = submitted(SHORT);
    crash_at_launch(&site);
    site.run_job(7);
    site.start(site.job(7).env("SLURM_RESTART_COUNT", "1"))
        .end();
    assert_eq!(site.calls(), queues_after(7));

    // Twice `sbatch` queues the job, but its answer is lost.
    let site = submitted(SHORT);
    fs::rename(site.0.path("bin/sbatch"), site.0.path("bin/queue")).unwrap();
    site.install("sbatch", r#"queue "$@" >/dev/null; [ -e answers ]"#);
    site.install("mpirun", "touch answers; exit 1");
    site.run_job(7).exits(1);
    assert_eq!(site.calls().matches("sbatch").count(), 2);
    let twins = [8, 9].map(|number| site.start(&mut site.job(number)));
    let mut codes = twins.map(|job| job.end().code);
    codes.sort();
    assert_eq!(codes, [Some(0), Some(1)]);
    assert_eq!(site.calls().matches("sbatch").count(), 1);
}

#[test]
fn where_sbatch_refuses_the_next_job_this_one_is_requeued() {
    let site = submitted(SHORT);
    site.0.write("refuse", "");
    site.install("mpirun", "exit 1");
    for restarts in 0..4 {
        let mut job = site.job(7);
        site.start(job.env("SLURM_RESTART_COUNT", restarts.to_string()))
            .end();
        let expected = if restarts < 3 {
            "scontrol requeue 7\n"
        } else {
            ""
        };
        assert_eq!(site.calls(), expected);
    }

    let site = submitted(SHORT);
    site.0.write("refuse", "");
    site.install("mpirun", "exit 1");
    site.install("scontrol", "exit 1");
    site.run_job(7).exits(1).says("Slurm did not take the job");
    assert_eq!(site.status()["chain"]["ended"]["cause"], "refused");
}

#[test]
fn a_task_of_an_array_names_only_itself() {
    for (array, own) in [("7", "7_3"), ("5", "7")] {
        let site = submitted(SHORT);
        site.install("mpirun", "exit 1");
        let mut job = site.job(7);
        job.envs([
            ("SLURM_ARRAY_JOB_ID", array),
            ("SLURM_ARRAY_TASK_ID", "3"),
            ("SBATCH_ARRAY_INX", "1-3"),
        ]);
        site.start(&mut job).end();
        assert_eq!(site.calls(), queues_after(own));
        assert_eq!(site.0.read("asked").trim(), own);
        assert!(!site.0.read("environment").contains("_ARRAY_"));
    }
}

#[test]
fn every_job_of_a_singleton_is_one() {
    let site = Site::new(SHORT);
    site.submit("-- --dep singleton");
    site.run_job(7).exits(0);
    assert!(site.calls().contains("=afterany:7,singleton "));
}

#[test]
fn status_lists_the_jobs_of_this_folder_or_says_why_there_is_none() {
    let site = submitted(SHORT);
    site.install("mpirun", "exit 1");
    site.run_job(7);
    let script = site.0.path("out/jobs/1/job.sh");
    site.0.write("other/job.sh", "");
    let queue = format!(
        "7|RUNNING|None|{0}\n8|PENDING|Dependency|{0} 7\n9|RUNNING|None|{1}\n",
        script.display(),
        site.0.path("other/job.sh").display()
    );
    site.0.write("queue", queue);
    let status = site.ksweep("status out").exits(0);
    let jobs =
        "Slurm job 7 is running.\nSlurm job 8 is queued, and waits for another job to end.\n";
    assert!(status.text.ends_with(jobs), "{}", status.text);
    assert_eq!(site.status()["chain"]["jobs"][1]["state"], "PENDING");

    site.0.write("queue", "");
    site.ksweep("status out")
        .says("job 8 left the queue before it began");
    site.0.write("state.8", "FAILED");
    site.ksweep("status out")
        .says("job 8 ended before it began");
    site.0.write("state.8", "CANCELLED");
    site.ksweep("status out").says("job 8 was cancelled");

    site.install("squeue", "echo no controller >&2; exit 1");
    site.ksweep("status out").exits(0).says("no controller");
    let chain = &site.status()["chain"];
    assert!(chain["jobs"].is_null() && chain["ended"].is_null());
}

/// `own` is the template that was built in before `ksweep job`, from which users have made theirs.
#[test]
fn a_chain_finishes_with_the_built_in_template_and_with_a_users_own() {
    let own = project("tests/slurm/earlier-job.sh.jinja");
    for template in [project("templates/job.sh.jinja"), own] {
        let site = Site::new("studies: {a: {nu: 1e-4, t_end: 3000*nu}}");
        let out = "it's \"out\" $(touch made)";
        let mut submit = site.0.command("submit a.yaml --template");
        site.start(submit.arg(template).args(["--out", out]))
            .end()
            .exits(0);
        let script = format!("{out}/jobs/1/job.sh");
        site.install(
            "mpirun",
            r#""$@" --ranks 1 --checkpoint-every 0.05s & echo $! >rank; wait $!"#,
        );
        let first = site.start(&mut site.job_of(&script, 7));
        wait_until(|| !site.0.find(out, "checkpoint.bin").is_empty());
        send(site.0.read("rank").trim().parse().unwrap(), Signal::USR1);
        first.end().exits(0).says("1 interrupted");
        site.start(&mut site.job_of(&script, 8))
            .end()
            .exits(0)
            .says("1 done");
        assert!(!site.0.path("made").exists());
    }
}
