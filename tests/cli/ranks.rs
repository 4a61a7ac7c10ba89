//! The same bits on threads and under the real `mpirun`, and cases that end badly but stop nothing.

use crate::sharing::seeds;
use crate::support::{KSWEEP, Lab, Process, Ranks};
use crate::table;

#[test]
fn chaos_has_the_same_bits_on_any_ranks() {
    let lab = Lab::new(
        "defaults: {ranks: 3, t_end: 100*nu, initial: {random: {amplitude: 1}}, output: {every: 10*nu}}
studies:
  steps: {nu: 1e-4, matrix: {h: [4e-3*nu, 0.2*nu]}}
  blocked: {nu: 5e-8, t_end: 200*h, matrix: {h: [5e-4*nu, 0.1*nu]}}
  near-the-limit: {nu: 1e-4, h: 7*nu, t_end: 3*h, initial: {random: {amplitude: 1e-6}}}
  dense: {operator: dense, L: 36, h: 0.05*nu, left: {u: 2}, right: {u: -1, ux: 3}}",
    );
    lab.start(Ranks::Threads(1), "--out one").end().exits(0);
    assert_eq!(
        table::column(&lab.table("one", "cases"), "status"),
        ["done"; 6]
    );
    for (number, ranks) in [
        Ranks::Threads(2),
        Ranks::Threads(3),
        Ranks::Mpi(2),
        Ranks::Mpi(3),
    ]
    .into_iter()
    .enumerate()
    {
        let (Ranks::Threads(count) | Ranks::Mpi(count)) = ranks;
        let out = format!("out{number}");
        lab.start(ranks, &format!("--out {out}")).end().exits(0);
        assert!(
            lab.table(&out, "cases")
                .iter()
                .all(|row| row.get("ranks") == count as f64)
        );
        lab.assert_same("one", &out);
    }
}

#[test]
fn a_large_case_is_shared_and_small_ones_are_not() {
    let lab = Lab::new("studies: {a: {t_end: 2000*h, matrix: {nu: [1e-3, 1e-7, 1e-4]}}}");
    // While other tests take the cores, messages may be too slow for sharing to pay.
    let shared = (0..20).any(|number| {
        let mut run = lab.launch(Ranks::Mpi(2), &format!("--out {number}"));
        Process::start(run.env_remove("OMPI_MCA_mpi_yield_when_idle"))
            .end()
            .exits(0);
        table::column(&lab.table(&number.to_string(), "a"), "ranks") == ["1", "2", "1"]
    });
    assert!(shared || std::thread::available_parallelism().unwrap().get() == 1);
}

#[test]
fn ranks_that_take_turns_on_one_core_share_no_case() {
    let lab = Lab::new("studies: {a: {t_end: 2000*h, nu: 1e-7}}");
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let allowed = status.split("Cpus_allowed_list:\t").nth(1).unwrap();
    let core = allowed.split([',', '-', '\n']).next().unwrap();
    let mut run = lab.program("taskset");
    run.args([
        "-c", core, KSWEEP, "run", "a.yaml", "--out", "out", "--ranks", "4",
    ]);
    Process::start(&mut run).end().exits(0).says("on 4 ranks");
    assert_eq!(lab.table("out", "a")[0].text("ranks"), "1");
}

#[test]
fn a_single_task_of_srun_and_its_shell_use_every_core() {
    let cores = std::thread::available_parallelism().unwrap();
    for environment in [
        [
            ("SLURM_STEP_NUM_TASKS", "1"),
            ("SLURM_CPUS_PER_TASK", "1024"),
        ],
        [("SLURM_STEP_NUM_TASKS", "4"), ("SLURM_PTY_PORT", "4000")],
    ] {
        let lab = Lab::new(&seeds(2));
        Process::start(lab.command("run a.yaml").envs(environment))
            .end()
            .exits(0)
            .says(&format!("on {cores} rank"));
    }
}

/// `ksweep run a.yaml` on two MPI ranks, after a shell command on each.
#[cfg(feature = "mpi")]
fn run_after(lab: &Lab, command: &str) -> crate::support::Ended {
    let plain = lab.launch(Ranks::Mpi(2), "");
    let mut run = lab.program("mpirun");
    run.envs(
        plain
            .get_envs()
            .filter_map(|(name, value)| Some((name, value?))),
    );
    let script = format!("{command}; exec \"$0\" run a.yaml --out out");
    Process::start(run.args(["-n", "2", "sh", "-c", &script, KSWEEP])).end()
}

#[test]
#[cfg(feature = "mpi")]
fn a_launcher_that_names_only_the_rank_still_gives_one_job() {
    let lab = Lab::new(&seeds(4));
    // That leaves PMIX_RANK. Under MPICH it changes nothing.
    let ended = run_after(&lab, "unset OMPI_COMM_WORLD_SIZE")
        .exits(0)
        .says("on 2 ranks");
    assert_eq!(ended.text.matches("4 done").count(), 1);
}

#[test]
#[cfg(feature = "mpi")]
fn a_limit_on_address_space_is_each_process_s_own() {
    let lab = Lab::new("studies: {a: {operator: dense, nu: 1e-5, n: 12000, t_end: nu}}");
    // Its matrix takes 2.3 GB, and far longer to assemble than this test waits.
    run_after(
        &lab,
        "ulimit -v 2000000; export SLURM_JOB_END_TIME=$(($(date +%s) + 4))",
    )
    .exits(75)
    .says("1 interrupted");
    run_after(&lab, "ulimit -v 1100000")
        .exits(0)
        .says("1 skipped")
        .says("ulimit -v");
}

#[test]
fn under_any_limit_on_address_space_a_case_is_done_or_skipped() {
    let lab =
        Lab::with_study("units: scaled, L: 3e5, t_end: 1, h: 0.05, output: {every: 1, points: 10}");
    let status = |megabytes: u32| {
        let script =
            format!("ulimit -v {megabytes}000; exec \"$0\" run a.yaml --out {megabytes} --ranks 1");
        Process::start(lab.program("sh").args(["-c", &script, KSWEEP]))
            .end()
            .exits(0);
        lab.table(&megabytes.to_string(), "cases")[0]
            .text("status")
            .to_owned()
    };
    assert_eq!([400, 500, 1500].map(status), ["skipped", "skipped", "done"]);
}

#[test]
#[cfg(all(feature = "mpi", target_arch = "x86_64"))]
fn ranks_with_different_vector_instructions_are_warned_of() {
    let lab = Lab::new(&seeds(2));
    let warning = "set KSWEEP_SIMD=portable on all";
    let mixed = "[ ${OMPI_COMM_WORLD_RANK:-$PMI_RANK} = 0 ] || export KSWEEP_SIMD=portable";
    let warned = |command| run_after(&lab, command).exits(0).text.contains(warning);
    assert_eq!(warned(mixed), is_x86_feature_detected!("avx2"));
    assert!(!warned("true"));
}

#[test]
fn cases_that_end_badly_are_recorded_and_stop_nothing() {
    let lab = Lab::new(
        "defaults: {nu: 1e-4, t_end: 100*nu, ranks: 2}
studies:
  invalid: {h: 10*nu}
  blows: {h: nu}
  coarse: {h: 0.05*nu, n: 380}
  huge: {operator: dense, n: 2e6}
  shortened: {h: 0.03*nu}",
    );
    lab.start(Ranks::Mpi(2), "--out out").end().exits(0);
    let rows = lab.table("out", "cases");
    assert_eq!(
        table::column(&rows, "status"),
        ["invalid", "blew-up", "done", "skipped", "done"]
    );
    for (row, words) in rows.iter().zip([
        "use h < 8.333e-4",
        "blew up",
        "try n = 800",
        "chebyshev",
        "shortened from 3e-6",
    ]) {
        assert!(row.text("note").contains(words), "{row:?}");
    }
    assert!(rows[1].get("blow_up_time") < 60e-4);
    assert_eq!(
        [
            rows[2].text("resolved"),
            rows[4].text("resolved"),
            rows[4].text("steps")
        ],
        ["false", "true", "3334"]
    );
}

#[test]
fn bad_input_under_mpirun_is_said_once() {
    let lab = Lab::new("studies: {a: {nu: -1}}");
    assert_eq!(
        lab.start(Ranks::Mpi(3), "--out out")
            .end()
            .exits(2)
            .text
            .matches("a.yaml:1:19")
            .count(),
        1
    );
    assert!(!lab.path("out").exists());
}
