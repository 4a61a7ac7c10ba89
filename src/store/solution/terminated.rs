//! The one call to the HDF5 library that its Rust wrapper lacks.

#![allow(unsafe_code)]

use hdf5::Datatype;
use hdf5::types::FixedAscii;
use hdf5_sys::h5t::{H5T_str_t, H5Tset_strpad};

/// The type of a short, null-terminated text. The wrapper's own is null-padded, and the netCDF
/// library refuses a whole file whose `CLASS` attribute has that.
pub fn text_type() -> hdf5::Result<Datatype> {
    let datatype = Datatype::from_type::<FixedAscii<16>>()?;
    hdf5::sync::sync(|| {
        // SAFETY: the call takes no pointer, the type is open, and the library's lock is held.
        hdf5::h5check(unsafe { H5Tset_strpad(datatype.id(), H5T_str_t::H5T_STR_NULLTERM) })
    })?;
    Ok(datatype)
}
