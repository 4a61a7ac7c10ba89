//! What `ksweep submit` hands to `sbatch`, and what a run takes from Slurm's variables.

use std::time::SystemTime;

use crate::sharing::ENDLESS;
use crate::site::Site;
use crate::support::{KSWEEP, Lab, Process};

#[test]
fn a_flag_wins_over_the_environment_of_sbatch() {
    let site = Site::new(ENDLESS);
    let mut submit = site
        .0
        .command("submit a.yaml --out out --account ks --time 5 -- -q long --mem 4G --reserv=ours");
    let overruled = [
        "SBATCH_ACCOUNT",
        "SBATCH_TIMELIMIT",
        "SBATCH_QOS",
        "SBATCH_MEM_PER_CPU",
        "SBATCH_RESERVATION",
        "SLURM_PTY_PORT",
        "SLURM_TRES_PER_TASK",
        "SLURM_CPUS_PER_TASK",
        "SLURM_DISTRIBUTION",
    ];
    submit
        .envs(overruled.map(|name| (name, "1")))
        .env("SBATCH_PARTITION", "usual");
    site.start(&mut submit).end().exits(0);
    let environment = site.0.read("environment");
    assert!(environment.contains("SBATCH_PARTITION=usual"));
    assert!(overruled.iter().all(|name| !environment.contains(name)));
}

#[test]
fn more_nodes_than_tasks_are_refused() {
    let lab = Lab::new(ENDLESS);
    lab.ksweep("submit a.yaml --dry-run --nodes 2 --tasks 1")
        .exits(2)
        .says("give at least 2");
    lab.ksweep("submit a.yaml --dry-run --nodes 2 --tasks 2")
        .exits(0);
}

#[test]
fn a_submission_keeps_its_own_program() {
    let site = Site::new("studies: {a: {nu: 1e-3, t_end: nu}}");
    // `cp` copies, since a file that this process had open for writing might not run.
    site.start(site.0.program("cp").args([KSWEEP, "bin/ksweep"]))
        .end()
        .exits(0);
    let mut submit = site.0.program(site.0.path("bin/ksweep"));
    site.start(submit.args(["submit", "a.yaml", "--out", "out"]))
        .end()
        .exits(0);
    site.install("ksweep", "exit 99");
    site.start(site.0.program("bash").arg("out/jobs/1/job.sh"))
        .end()
        .exits(0)
        .says("1 done");
}

#[test]
fn an_end_time_that_no_longer_holds_stops_nothing() {
    let site = Site::new(ENDLESS);
    site.0.write("left.7", "2:00:00");
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs();
    // The first is a limit that has been raised since, and the second that of a job that is over.
    for (end, words) in [
        (now + 4, "--max-time has passed"),
        (now - 100, "SLURM_JOB_END_TIME is in the past"),
    ] {
        let mut run = site.0.command("run a.yaml --ranks 1 --max-time 3s");
        run.env("SLURM_JOB_END_TIME", end.to_string())
            .env("SLURM_JOB_ID", "7");
        site.start(&mut run)
            .end()
            .exits(75)
            .says("--max-time has passed")
            .says(words);
    }
}

#[test]
fn options_for_one_job_stay_out_of_the_chain_however_they_are_spelt() {
    for (options, first) in [
        (
            "-a 1-3 --hold --dependency=afterok:12",
            "-a1-3 --hold --dependency=afterok:12",
        ),
        (
            "--arr=1-3 --ho --depend afterok:12",
            "--arr=1-3 --ho --depend=afterok:12",
        ),
        ("-HQa 1-3 -Wd afterok:12", "-H -Q -a1-3 -W -dafterok:12"),
        ("--wait --qui", "--wait --qui"),
    ] {
        let site = Site::new(ENDLESS);
        site.ksweep(&format!(
            "submit a.yaml --out out -- {options} --wait-a=1 --qos=long"
        ))
        .exits(0);
        assert_eq!(site.calls(), format!("sbatch {first} job.sh\n"));
        let script = site.0.read("out/jobs/1/job.sh");
        assert!(
            script.contains("USR1@120\n#SBATCH --wait-a=1\n#SBATCH --qos=long\n\n"),
            "{script}"
        );
    }
    Lab::new(ENDLESS)
        .ksweep("submit a.yaml --dry-run -- -d singleton")
        .says("#SBATCH -dsingleton");
}

#[test]
fn a_batch_script_keeps_to_its_cpus() {
    for variable in ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"] {
        let lab = Lab::with_study("nu: 1e-2, t_end: nu, matrix: {seed: [1, 2]}");
        let ksweep = |arguments| Process::start(lab.command(arguments).env(variable, "1")).end();
        ksweep("plan a.yaml --json").says("\n  \"ranks\": 1,");
        ksweep("run a.yaml").exits(0).says("on 1 rank");
        ksweep("run a.yaml --out two --ranks 2").says("on 2 ranks");
    }
}

#[cfg(feature = "mpi")]
#[test]
fn verbose_says_how_the_ranks_were_started() {
    let lab = Lab::with_study("nu: 1e-2, t_end: nu");
    let run = lab.start(crate::support::Ranks::Mpi(2), "--verbose").end();
    run.exits(0)
        .says("by a launcher, as one of 2")
        .says("MPI has made this process rank 1 of 2");
}

#[test]
fn a_verbose_submission_has_verbose_jobs() {
    for (flag, is_verbose) in [("--verbose", true), ("", false)] {
        let site = Site::new("studies: {a: {nu: 1e-2, t_end: nu}}");
        site.submit(flag);
        let job = site.start(site.job(7).env("SLURM_CPUS_ON_NODE", "1")).end();
        for words in [
            "started alone, going by: SLURM_CPUS_ON_NODE=1",
            "`scancel 8` says",
        ] {
            assert_eq!(job.text.contains(words), is_verbose, "{}", job.text);
        }
    }
}

#[test]
fn status_tells_a_case_without_a_result_from_success() {
    let lab = Lab::with_study("nu: 1e-2, t_end: nu");
    lab.run();
    let status = lab.json("status out");
    assert!(status["succeeded"] == true && status["chain"].is_null());
    let text = lab.ksweep("status out").text;
    assert!(!text.contains("No result") && !text.contains("claims"));
    lab.write(
        "a.yaml",
        "studies: {a: {nu: 1e-2, t_end: nu, expect: [n < 0]}}",
    );
    lab.ksweep("run a.yaml --out out").exits(1);
    lab.ksweep("status out").says("nothing of the claims");

    let skipped = "kind: timing, nu: 1e-2, t_end: nu, ranks: 3";
    let lab = Lab::with_study(skipped);
    lab.ksweep("run a.yaml --out out --ranks 1")
        .says("1 skipped");
    let status = lab.json("status out");
    assert!(status["finished"] == true && status["succeeded"] == false);
    assert_eq!(status["cases"][0]["progress"], 1.0);
    lab.ksweep("status out").says("No result for 1 case");
}

#[test]
fn submissions_at_the_same_moment_each_get_a_folder() {
    let site = Site::new(ENDLESS);
    let submits = [(); 4].map(|()| site.start(&mut site.0.command("submit a.yaml --out out")));
    submits
        .into_iter()
        .for_each(|submit| _ = submit.end().exits(0));
    for number in 1..=4 {
        let script = site.0.read(&format!("out/jobs/{number}/job.sh"));
        assert!(script.contains(&format!("jobs/{number}/campaign.yaml")));
    }
}

#[test]
fn the_outcome_file_is_never_that_of_an_earlier_run() {
    let lab = Lab::with_study("nu: 1e-2, t_end: nu");
    lab.run();
    lab.write("stop", "");
    for _ in 0..10 {
        lab.write("outcome", "advanced");
        lab.ksweep("run a.yaml --out out --stop-file stop --outcome-file outcome")
            .exits(0);
        assert_eq!(lab.read("outcome"), "unchanged");
    }
    lab.ksweep("run missing.yaml --outcome-file outcome")
        .exits(2);
    assert!(!lab.path("outcome").exists());
}
