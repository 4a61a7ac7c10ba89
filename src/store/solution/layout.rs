//! The names, shapes and attributes of a solution, which the HDF5 library writes.

use std::collections::BTreeMap;
use std::path::Path;

use hdf5::dataset::{AllocTime, FillTime};
use hdf5::types::{FixedAscii, VarLenArray, VarLenUnicode};
use hdf5::{Dataset, Group, H5Type, Location, ObjectReference1};

use super::{final_positions, frame_positions, terminated};
use crate::campaign::{Case, CaseId, Value, boundary_name};
use crate::hdf5_files;
use crate::store::FORMAT;

/// All of a solution but the values of its frames, in its study's units.
pub struct Contents {
    pub id: CaseId,
    pub attributes: BTreeMap<String, Value>,
    pub frames: usize,
    pub x: Vec<f64>,
    /// `final/x` and `final/u`.
    pub last: Option<[Vec<f64>; 2]>,
}

impl Contents {
    pub fn of(case: &Case, frames: usize, last: Option<&[f64]>) -> Self {
        let boundary = boundary_name(case.setup.problem.boundary);
        let further = [
            ("L", case.length.into()),
            ("units", case.units.name().into()),
            ("boundary", boundary.into()),
        ];
        let attributes = case.settings_in(case.scaling()).into_iter().chain(further);
        let in_units = |positions: Vec<f64>| -> Vec<f64> {
            let convert = |x| case.scaling().position(x);
            positions.into_iter().map(convert).collect()
        };
        Self {
            id: case.id,
            attributes: attributes
                .map(|(name, value)| (name.to_owned(), value))
                .collect(),
            frames,
            x: in_units(frame_positions(case)),
            last: last.map(|u| [in_units(final_positions(case)), u.to_vec()]),
        }
    }

    /// Makes the file without its arrays' values. Returns where x, t, u, and `final/x` and
    /// `final/u` if there is a final state, begin.
    pub(super) fn lay_out(&self, path: &Path) -> hdf5::Result<Vec<u64>> {
        // No times in the file, so that equal results are equal files.
        let file = hdf5_files::options()
            .with_fcpl(|list| list.obj_track_times(false))
            .create(path)?;
        attribute(&file, "format", &FORMAT)?;
        text_attribute(&file, "id", &self.id.to_string())?;
        for (name, value) in &self.attributes {
            match value {
                Value::Number(number) => attribute(&file, name, number)?,
                Value::Flag(flag) => attribute(&file, name, &u8::from(*flag))?,
                Value::Text(text) => text_attribute(&file, name, text)?,
            }
        }
        let mut arrays = vec![
            coordinate(&file, "x", self.x.len())?,
            coordinate(&file, "t", self.frames)?,
        ];
        arrays.push(field(&file, &["t", "x"], &[self.frames, self.x.len()])?);
        if let Some([x, _]) = &self.last {
            let group = file
                .create_group_builder()
                .obj_track_times(false)
                .create("final")?;
            arrays.extend([
                coordinate(&group, "x", x.len())?,
                field(&group, &["x"], &[x.len()])?,
            ]);
        }
        let offsets: Option<Vec<u64>> = arrays.into_iter().map(|array| array.offset()).collect();
        file.close()?;
        offsets.ok_or_else(|| "an array has no place in the file".into())
    }
}

fn array(group: &Group, name: &str, shape: &[usize]) -> hdf5::Result<Dataset> {
    let builder = group.new_dataset::<f64>().no_chunk().obj_track_times(false);
    builder
        .alloc_time(Some(AllocTime::Early))
        .fill_time(FillTime::Never)
        .shape(shape)
        .create(name)
}

/// An array that is a dimension scale, which is how netCDF readers know a coordinate.
fn coordinate(group: &Group, name: &str, length: usize) -> hdf5::Result<Dataset> {
    let array = array(group, name, &[length])?;
    let text_type = terminated::text_type()?;
    for (key, text) in [("CLASS", "DIMENSION_SCALE"), ("NAME", name)] {
        let text = FixedAscii::<16>::from_ascii(text).map_err(|error| error.to_string())?;
        let attribute = array.new_attr_builder().empty_as(&text_type).create(key)?;
        attribute.write_scalar(&text)?;
    }
    Ok(array)
}

/// `u`, attached to its coordinates.
fn field(group: &Group, coordinates: &[&str], shape: &[usize]) -> hdf5::Result<Dataset> {
    let array = array(group, "u", shape)?;
    let scale = |name: &&str| {
        Ok(VarLenArray::from_slice(&[
            group.reference::<ObjectReference1>(name)?
        ]))
    };
    let scales = coordinates
        .iter()
        .map(scale)
        .collect::<hdf5::Result<Vec<_>>>()?;
    array
        .new_attr_builder()
        .with_data(&scales[..])
        .create("DIMENSION_LIST")?;
    Ok(array)
}

fn attribute<T: H5Type>(location: &Location, name: &str, value: &T) -> hdf5::Result<()> {
    location.new_attr::<T>().create(name)?.write_scalar(value)
}

fn text_attribute(location: &Location, name: &str, text: &str) -> hdf5::Result<()> {
    attribute(
        location,
        name,
        &text
            .parse::<VarLenUnicode>()
            .map_err(|error| error.to_string())?,
    )
}
