//! The one table of a case's settings. The reader, the schema, the ids, the tables and `compare` all
//! go by it. A kind's own keys stand with the kind.

use super::domain::{BOUNDARIES, boundary_name};
use super::{Case, KindSpec, Settings, Units, Value};
use crate::rounding::rounded_to;
use crate::solver::{LocalGrids, Operator, Scaling, Startup};

pub struct Setting {
    pub name: &'static str,
    pub form: Form,
    pub part: Part,
    pub id: InId,
    /// As a campaign would write it. Times are multiples of `nu`, which in scaled units is 1.
    pub default: Option<&'static str>,
    /// Its value in a resolved case, in the paper's units. A mapping has none; its reader adds its parts to the id.
    pub value: fn(&Case) -> Option<Value>,
    /// What an editor shows.
    pub help: &'static str,
}

pub enum Form {
    /// Expressions may use it.
    Number(Dimension),
    /// One of these, or if none is listed, what its reader takes.
    Word(fn() -> Vec<&'static str>),
    /// With those of its parts that have units.
    Mapping(&'static [(&'static str, Dimension)]),
}

/// How a number changes with the units.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dimension {
    None,
    Time,
    Position,
    /// A derivative of u, of this order.
    U(i32),
}

/// What a setting decides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// The equation, its domain and its initial state: cases that agree in these follow one trajectory.
    Problem,
    /// The formulas by which it is solved. Only cases that agree in these are fitted together.
    Scheme,
    /// How finely it is solved and stored.
    Resolution,
    /// For how long, and on what.
    Run,
}

/// When a setting enters the id of a case.
pub enum InId {
    Never,
    If(fn(&Case) -> bool),
    /// Where it is not its default, and only then is it a column. A variable may take its name. So
    /// no older campaign changes, and this is the rule for every new setting.
    WhereSet,
}

const WALL: Form = Form::Mapping(&[
    ("u", Dimension::U(0)),
    ("ux", Dimension::U(1)),
    ("uxx", Dimension::U(2)),
]);
const COUNT: Form = Form::Number(Dimension::None);
const STEPPING: InId = InId::If(|case| case.kind.steps);

#[rustfmt::skip]
pub static SETTINGS: [Setting; 18] = [
    Setting { name: "nu", form: COUNT, part: Part::Problem, id: InId::If(|_| true), default: None,
        value: |case| Some(case.setup.problem.nu.into()),
        help: "The viscosity, 4/L². Only in the paper's units." },
    Setting { name: "L", form: COUNT, part: Part::Problem, id: InId::Never, default: None,
        value: |case| Some(case.length.into()),
        help: "The length of the domain in scaled units." },
    Setting { name: "n", form: COUNT, part: Part::Resolution, id: InId::If(|_| true), default: None,
        value: |case| Some((case.setup.n as f64).into()),
        help: "The size of the grid, or auto." },
    Setting { name: "h", form: Form::Number(Dimension::Time), part: Part::Resolution, id: InId::If(|_| true), default: Some("5e-4 * nu"),
        value: |case| (!case.kind.searches_h).then(|| case.setup.h.into()),
        help: "The time step." },
    Setting { name: "order", form: COUNT, part: Part::Scheme, id: STEPPING, default: Some("4"),
        value: |case| Some((case.setup.order.get() as f64).into()),
        help: "The order of the time stepper." },
    Setting { name: "t_end", form: Form::Number(Dimension::Time), part: Part::Run, id: STEPPING, default: None,
        value: |case| Some(case.t_end.into()),
        help: "The time at which a case ends." },
    // A random initial state puts it into the id.
    Setting { name: "seed", form: COUNT, part: Part::Problem, id: InId::Never, default: Some("0"),
        value: |case| Some((case.seed as f64).into()),
        help: "The seed of a random state." },
    Setting { name: "ranks", form: COUNT, part: Part::Run, id: InId::If(|case| case.kind.timed), default: None,
        value: |case| Some((case.ranks? as f64).into()),
        help: "How many ranks share one case, or auto." },
    Setting { name: "operator", form: Form::Word(|| Operator::ALL.map(Operator::name).into()), part: Part::Scheme, id: InId::If(|_| true), default: Some("panels"),
        value: |case| Some(case.setup.operator.name().into()),
        help: "How a step is applied." },
    Setting { name: "startup", form: Form::Word(|| [&["auto"], &Startup::ALL.map(Startup::name)[..]].concat()), part: Part::Scheme, id: STEPPING, default: None,
        value: |case| Some(case.setup.startup.name().into()),
        help: "How the first steps are taken." },
    Setting { name: "local_grids", form: Form::Word(Vec::new), part: Part::Resolution, id: InId::If(|case| case.setup.operator == Operator::Dense), default: None,
        value: |case| Some(match case.setup.local_grids { LocalGrids::Minimal => "minimal".into(), LocalGrids::Times(multiple) => (multiple as f64).into() }),
        help: "For dense: its quadrature grids have this many times n points, or are minimal." },
    Setting { name: "units", form: Form::Word(|| Units::ALL.map(Units::name).into()), part: Part::Resolution, id: InId::WhereSet, default: Some("paper"),
        value: |case| Some(case.units.name().into()),
        help: "scaled: u_t + u u_x + u_xx + u_xxxx = 0 on [0, L]. paper, the default: with nu u_xxxx, on [-1, 1]." },
    Setting { name: "boundary", form: Form::Word(|| BOUNDARIES.map(boundary_name).into()), part: Part::Problem, id: InId::WhereSet, default: Some("walls"),
        value: |case| Some(boundary_name(case.setup.problem.boundary).into()),
        help: "Walls at both ends, which is the default, or a periodic domain." },
    Setting { name: "accuracy", form: COUNT, part: Part::Resolution, id: InId::WhereSet, default: None,
        value: |case| Some(case.setup.accuracy?.get().into()),
        help: "The relative error, from 1e-10 to 1e-2, for which h and n are chosen; or none." },
    Setting { name: "left", form: WALL, part: Part::Problem, id: InId::Never, default: None, value: |_| None,
        help: "The left wall, which fixes u, and one of uxx and ux." },
    Setting { name: "right", form: WALL, part: Part::Problem, id: InId::Never, default: None, value: |_| None,
        help: "The right wall, which fixes u, and one of uxx and ux." },
    Setting { name: "initial", form: Form::Mapping(&[("soliton.c", Dimension::U(0)), ("soliton.x0", Dimension::Position)]),
        part: Part::Problem, id: InId::Never, default: None, value: |_| None,
        help: "The state at t = 0." },
    Setting { name: "output", form: Form::Mapping(&[]), part: Part::Resolution, id: InId::Never, default: None, value: |_| None,
        help: "Which frames are stored." },
];

impl Setting {
    pub fn named(name: &str) -> Option<&'static Self> {
        SETTINGS.iter().find(|setting| setting.name == name)
    }

    /// The names of the settings that pass a test, in the table's order.
    pub fn names(test: impl Fn(&Self) -> bool) -> Vec<&'static str> {
        let passing = SETTINGS.iter().filter(|setting| test(setting));
        passing.map(|setting| setting.name).collect()
    }

    pub fn is_number(&self) -> bool {
        matches!(self.form, Form::Number(_))
    }

    pub fn is_word(&self) -> bool {
        matches!(self.form, Form::Word(_))
    }

    pub fn is_mapping(&self) -> bool {
        matches!(self.form, Form::Mapping(_))
    }

    pub fn is_optional(&self) -> bool {
        matches!(self.id, InId::WhereSet)
    }

    /// Its value, if that enters the case's id.
    pub fn deciding(&self, case: &Case) -> Option<Value> {
        (self.value)(case).filter(|value| match self.id {
            InId::Never => false,
            InId::If(decides) => decides(case),
            InId::WhereSet => self.default != Some(&value.to_string()),
        })
    }
}

impl Dimension {
    /// That of a setting, or of a part of one such as `left.ux`.
    pub fn of(name: &str) -> Self {
        let (name, part) = name.split_once('.').unwrap_or((name, ""));
        match Setting::named(name).map(|setting| &setting.form) {
            Some(Form::Number(dimension)) => *dimension,
            Some(Form::Mapping(parts)) => parts
                .iter()
                .find(|own| own.0 == part)
                .map_or(Self::None, |own| own.1),
            Some(Form::Word(_)) | None => Self::None,
        }
    }

    /// A value in other units, from one in the paper's.
    pub fn convert(self, value: f64, scaling: Scaling) -> f64 {
        match self {
            Self::None => value,
            Self::Time => scaling.time(value),
            Self::Position => scaling.position(value),
            Self::U(order) => scaling.derivative(order, value),
        }
    }
}

impl KindSpec {
    /// Whether a parameter is a time, and so is given in the study's units.
    pub fn is_time(&self, name: &str) -> bool {
        Dimension::of(name) == Dimension::Time
            || self.keys.iter().any(|key| key.is_time && key.name == name)
    }
}

impl Case {
    /// `settings` in other units than the paper's.
    pub fn settings_in(&self, scaling: Scaling) -> Settings {
        let convert = |(&name, value): (&&'static str, &Value)| {
            let dimension = if self.kind.is_time(name) {
                Dimension::Time
            } else {
                Dimension::of(name)
            };
            match *value {
                Value::Number(value)
                    if dimension != Dimension::None && !matches!(scaling, Scaling::Paper) =>
                {
                    (
                        name,
                        rounded_to(dimension.convert(value, scaling), 13).into(),
                    )
                }
                _ => (name, value.clone()),
            }
        };
        self.settings.iter().map(convert).collect()
    }

    /// A setting as a table shows it, in the study's units.
    pub fn shown(&self, setting: &Setting) -> Option<Value> {
        Some(
            match ((setting.value)(self)?, Dimension::of(setting.name)) {
                (Value::Number(t), Dimension::Time) => self.domain().time(t).into(),
                (Value::Number(value), dimension) => {
                    dimension.convert(value, self.scaling()).into()
                }
                (word, _) => word,
            },
        )
    }
}
