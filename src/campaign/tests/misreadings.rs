//! Inputs that are easy to take for something else: each is read as meant, noted, or refused.

use hdf5::{Dataset, Group, H5Type};

use super::states::{arch, distance, in_paper, spaced, table, waves, with_file};
use super::*;

const RING: &str = "boundary: periodic";

fn smooth(x: f64) -> f64 {
    1.3 + 0.5 * arch(2.0 * x) + 0.01 * waves(x)
}

fn samples(count: u32, u: impl Fn(f64) -> f64) -> Vec<f64> {
    spaced(0.0, count, count).map(u).collect()
}

fn column(values: &[f64]) -> String {
    values.iter().map(|u| format!("{u:?}\n")).collect()
}

fn has_note(case: &Case, words: &str) -> bool {
    case.notes.iter().any(|note| note.contains(words))
}

fn hdf(fill: impl FnOnce(&Group)) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("u.h5");
    fill(&hdf5::File::create(&path).unwrap());
    std::fs::read(path).unwrap()
}

/// Writes x on a ring of L = 20, and the frames of u.
fn frames<T: H5Type + Copy>(group: &Group, frames: &[Vec<T>]) -> Dataset {
    let x = samples(frames[0].len() as u32, |x| x);
    let builder = group.new_dataset_builder();
    builder.with_data(&x).create("x").unwrap();
    let u = group.new_dataset::<T>().shape((frames.len(), x.len()));
    let u = u.create("u").unwrap();
    u.write_raw(&frames.concat()).unwrap();
    u
}

fn set<T: H5Type>(array: &Dataset, name: &str, value: T) {
    let builder = array.new_attr_builder();
    builder.with_data(&[value]).create(name).unwrap();
}

#[test]
fn packed_values_are_unpacked() {
    let packed = samples(32, waves)
        .into_iter()
        .map(|u| ((u - 0.5) / 1e-4).round() as i16);
    let file = hdf(|file| {
        let u = frames(file, &[packed.collect()]);
        set(&u, "scale_factor", 1e-4);
        set(&u, "add_offset", 0.5f32);
        set(&u, "_FillValue", i16::MIN);
    });
    assert!(distance(&first(with_file(file, RING)), waves) < 2e-4);
}

#[test]
fn an_unwritten_frame_is_refused_or_noted() {
    let (state, zeros) = (samples(32, waves), vec![0.0; 32]);
    for (name, mark) in [("_FillValue", f64::NAN), ("missing_value", -999.0)] {
        let mut holed = state.clone();
        holed[5] = mark;
        let file = hdf(|file| set(&frames(file, &[holed]), name, mark));
        assert_refused(with_file(file, RING), "1 of the 32 values of its last u");
    }
    // As the netCDF library leaves it, with no attribute.
    let file = hdf(|file| {
        frames(file, std::slice::from_ref(&state));
        file.unlink("u").unwrap();
        let u = file.new_dataset::<f32>().fill_value(9.96921e36f32);
        u.shape((3, 32)).create("u").unwrap();
    });
    assert_refused(with_file(file, RING), "never written");

    for (order, is_noted) in [([0, 1, 1, 1], true), ([1, 1, 1, 0], false), ([1; 4], false)] {
        let all = order.map(|index| [&state, &zeros][index].clone());
        let case = first(with_file(hdf(|file| drop(frames(file, &all))), RING));
        assert_eq!(has_note(&case, "zero everywhere"), is_noted, "{order:?}");
    }
}

#[test]
fn an_edited_last_frame_is_noted() {
    for (points, factor) in [(128, 1.0), (45, 1.0), (1000, 1.0), (128, 1.001), (45, 2.0)] {
        let file = hdf(|file| {
            frames(file, &[samples(points, |x| factor * waves(x))]);
            frames(&file.create_group("final").unwrap(), &[samples(128, waves)]);
        });
        let case = first(with_file(file, RING));
        assert!(distance(&case, waves) < 1e-9);
        assert_eq!(has_note(&case, "`final/u`"), factor != 1.0, "{points}");
    }
}

#[test]
fn a_header_of_numbers_is_no_sample() {
    let rows = |start| -> String {
        let row = |x: f64| format!("{x:?},{:?}\n", smooth(x) + 2.0);
        spaced(start, 128, 128).map(row).collect()
    };
    let between_walls: Vec<f64> = spaced(0.0, 65, 64).map(arch).collect();
    for (header, body, keys) in [
        ("0", column(&samples(128, smooth)), RING),
        ("128", column(&samples(128, smooth)), RING),
        ("0", column(&between_walls), ""),
        ("0,1", rows(0.0), RING),
        ("0,1", rows(0.5), RING),
        ("0,1", rows(-63.5), RING),
    ] {
        let case = first(with_file(format!("{header}\n{body}"), keys));
        assert_eq!(case.id, first(with_file(body, keys)).id, "{header}");
        assert!(has_note(&case, "is read as a header"));
    }
    let numbered = table((0..64).map(f64::from), waves);
    assert_refused(with_file(numbered, RING), "`index=False, header=False`");
}

#[test]
fn a_first_sample_that_looks_like_a_header_stays() {
    let rest: Vec<f64> = spaced(1.0, 64, 64).map(arch).collect();
    let cosine = |x: f64| (std::f64::consts::PI * x / 10.0).cos();
    for (header, body, keys) in [
        ("u", format!("0\n{}", column(&rest)), ""),
        ("x,u", table(spaced(0.0, 64, 64), cosine), RING),
    ] {
        let case = first(with_file(&body, keys));
        let named = first(with_file(format!("{header}\n{body}"), keys));
        assert_eq!((case.id, case.notes), (named.id, named.notes));
    }
    let doubtful = format!(
        "0\n{}",
        column(&samples(32, |x| 0.2 + 0.2 * (x * 0.7).sin()))
    );
    let case = first(with_file(
        doubtful,
        "left: {u: 0}, right: {u: 0.2 + 0.2*sin(0.7*19.375)}",
    ));
    assert!(has_note(&case, "is read as a sample"), "{:?}", case.notes);
}

#[test]
fn a_kept_copy_has_the_id_and_the_notes_of_its_original() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("u");
    std::fs::write(&path, format!("0\n{}", column(&samples(128, smooth)))).unwrap();
    let original = first(with_file(std::fs::read(&path).unwrap(), RING));
    let copy = first(with_file(
        input::SampledState::read(&path).unwrap().copy(),
        RING,
    ));
    assert!(has_note(&copy, "is read as a header"));
    assert_eq!((copy.id, copy.notes), (original.id, original.notes));
}

#[test]
fn x_with_few_digits_is_even_on_a_ring_and_noted_between_walls() {
    let printed = |count, show: fn(f64) -> String, u: fn(f64) -> f64| -> String {
        let row = |x| format!("{} {}\n", show(x), u(x));
        spaced(0.0, count, 96).map(row).collect()
    };
    let shows: [fn(f64) -> String; 2] = [|x| format!("{x:.2}"), |x| format!("{x:.3e}")];
    for show in shows {
        let case = first(with_file(printed(96, show, waves), RING));
        assert!(distance(&case, waves) < 1e-9 && has_note(&case, "taken as exactly even"));
        let case = first(with_file(printed(97, show, arch), ""));
        assert!(has_note(&case, "print x with more digits"));
    }
    let uneven = spaced(0.0, 300, 300).map(|x| x + 0.005 * arch(2.0 * x));
    let case = first(with_file(table(uneven, smooth), RING));
    assert!(case.notes.is_empty(), "{:?}", case.notes);
}

#[test]
fn a_refusal_suggests_scaled_units_where_they_are_the_cure() {
    for body in [
        "initial: {u: sin(pi*x/L)}",
        "initial: {u: x*(L - x)}",
        "initial: {u: sqrt(x/L)}",
        "boundary: periodic, initial: {u: sin(2*pi/L*x)}",
    ] {
        assert_refused(study(body), "so add `units: scaled`");
    }
    let other = study("initial: {u: sin(x*L/2)}").err().unwrap();
    assert!(!other.to_string().contains("units"));

    let centred = table(spaced(-32.0, 65, 64), waves);
    assert_refused(in_paper(&centred), "set `units: scaled` and shift x");
    let on_ring = with_file(&centred, "units: paper, boundary: periodic");
    assert_refused(on_ring, "set `units: scaled`, or");
}

#[test]
fn complex_values_and_a_missing_file_get_their_advice() {
    let header = "{'descr': '<c16', 'fortran_order': False, 'shape': (2,), }\n";
    let length = [header.len() as u8, 0];
    let file = [b"\x93NUMPY\x01\0", &length[..], header.as_bytes(), &[0; 32]].concat();
    assert_refused(in_paper(file), "numpy.fft.ifft(u).real");
    assert_refused(study("initial: {file: gone.csv}"), "a kept copy");
}
