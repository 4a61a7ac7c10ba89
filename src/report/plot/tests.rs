use std::io::Cursor;

use base64::prelude::{BASE64_STANDARD, Engine};
use proptest::prelude::*;

use super::draw;
use crate::analysis::figure::{Axis, Content, Density, Figure, Series, Style};

fn svg(x: Axis, y: Axis, content: Content) -> String {
    let (name, title, caption) = Default::default();
    let figure = Figure {
        name,
        title,
        caption,
        x,
        y,
        content,
    };
    draw(&figure).svg
}

fn density(columns: usize, values: Vec<f32>) -> Content {
    Content::Density(Density {
        label: "u".to_owned(),
        columns,
        values,
        wide: false,
    })
}

#[test]
fn a_density_starts_at_the_bottom_and_is_white_at_zero() {
    let content = density(2, vec![-1.0, 0.0, 3.0, f32::NAN]);
    let svg = svg(Axis::linear("x"), Axis::linear("t"), content);
    let encoded = svg.split("base64,").nth(1).unwrap().split('\'').next();
    let bytes = BASE64_STANDARD.decode(encoded.unwrap()).unwrap();
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut pixels = [[0u8; 3]; 4];
    let mut reader = decoder.read_info().unwrap();
    reader.next_frame(pixels.as_flattened_mut()).unwrap();

    let [positive, missing, negative, zero] = pixels;
    assert!(positive[0] > positive[2] && negative[2] > negative[0]);
    assert!(zero.iter().all(|channel| *channel > 240));
    assert_eq!(missing, [128; 3]);
}

#[test]
fn a_guide_does_not_widen_the_axes() {
    let data = Series::new("", Style::Line, vec![(1.0, 1.0), (3.0, 3.0)]);
    let guide = Series::new("", Style::Guide, vec![(0.0, 0.0), (900.0, 900.0)]);
    let labels = |series| {
        let svg = svg(
            Axis::linear("x"),
            Axis::linear("y"),
            Content::Curves(series),
        );
        let texts = svg.lines().filter(|line| line.starts_with("<text"));
        texts.map(str::to_owned).collect::<Vec<_>>()
    };
    assert_eq!(labels(vec![data.clone(), guide]), labels(vec![data]));
}

fn number() -> impl Strategy<Value = f64> {
    let awkward = [
        0.0,
        1.0,
        1.0 + 1e-10,
        1.0 + 1e-15,
        5e-324,
        f64::MAX,
        f64::MIN,
    ];
    prop_oneof![
        prop::num::f64::ANY,
        -9.0..9.0,
        prop::sample::select(awkward.to_vec())
    ]
}

fn axis() -> impl Strategy<Value = Axis> {
    let range = prop::option::of((number(), number()));
    ("[ν<& x\0]{0,90}", any::<bool>(), range).prop_map(|(label, log, range)| Axis {
        label,
        log,
        range,
    })
}

fn content() -> impl Strategy<Value = Content> {
    use prop::collection::vec;
    let styles = vec![
        Style::Line,
        Style::Markers,
        Style::LineAndMarkers,
        Style::Guide,
    ];
    let style = prop::sample::select(styles);
    let points = vec((number(), number()), 0..4);
    let series = ("[ν<& x\0]{0,90}", style, points, vec(number(), 0..4))
        .prop_map(|(label, style, points, e)| Series::new(label, style, points).with_errors(e));
    let field = (0..3usize, vec(prop::num::f32::ANY, 0..7));
    prop_oneof![
        4 => vec(series, 0..3).prop_map(Content::Curves),
        1 => field.prop_map(|(columns, values)| density(columns, values)),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_data_give_a_small_file_of_finite_numbers(x in axis(), y in axis(), content in content()) {
        let svg = svg(x, y, content);
        prop_assert!(svg.len() < 100_000);
        for line in svg.lines().filter(|line| !line.starts_with("<image")) {
            prop_assert!(!["NaN", "inf", "\0"].iter().any(|bad| line.contains(bad)), "{line}");
        }
    }
}
