//! Initial states in HDF5 and netCDF files, as h5py, netCDF4 and xarray write and read them.

use crate::opening::python;
use crate::support::{Ended, Lab, Process};

/// `save` writes netCDF as it is told, and `expect` what both readers make of a file's state.
const TOOLS: &str = "
import warnings
import h5py, netCDF4, numpy as np, xarray as xr
warnings.simplefilter('ignore')
x = np.arange(16) / 8 - 1
wave = np.cos(np.pi * x + 1)
frames = np.outer([1, 2, 3], wave)
def save(name, u, fill=None, format='NETCDF4', compression=None, **attributes):
    with netCDF4.Dataset(name, 'w', format=format) as file:
        file.createDimension('x', len(x))
        file.createVariable('x', 'f8', 'x')[:] = x
        array = file.createVariable('u', u.dtype, 'x', fill_value=fill, compression=compression)
        array[:len(u)] = u
        array.setncatts(attributes)
def table(name, u):
    np.savetxt(name, np.c_[x, u])
def expect(name):
    u = netCDF4.Dataset(name)['u'][:]
    assert not np.ma.is_masked(u) and np.array_equal(u, xr.load_dataset(name).u), name
    table(name + '.txt', u)
def along(name, dimensions, u, engine='netcdf4', **coordinates):
    xr.Dataset({'u': (dimensions.split(), u)}, {'x': x} | coordinates).to_netcdf(name, engine=engine)
def plain(name, options={}, compression=None, **arrays):
    with h5py.File(name, 'w', **options) as file:
        for key, values in ({'x': x} | arrays).items():
            file.create_dataset(key, data=values, compression=compression)
";

struct Files(Lab);

impl Files {
    fn new(script: &str) -> Self {
        let lab = Lab::new("");
        python(&lab, &format!("{TOOLS}{script}"), &[]);
        Self(lab)
    }

    fn choose(&self, file: &str) {
        let keys = format!("L: 20, t_end: nu, boundary: periodic, initial: {{file: {file}}}");
        self.0
            .write("a.yaml", format!("studies: {{a: {{{keys}}}}}"));
    }

    fn plan(&self, file: &str) -> Ended {
        self.choose(file);
        self.0.ksweep("plan a.yaml")
    }

    #[track_caller]
    fn assert_same(&self, file: &str, table: &str) {
        let [found, expected] = [file, table].map(|file| {
            self.choose(file);
            self.0.json("plan a.yaml")["cases"][0]["id"].clone()
        });
        assert!(found.is_string() && found == expected, "{file}");
    }
}

#[test]
fn the_state_is_the_frame_with_the_latest_time() {
    let files = Files::new(
        "
table('latest', frames[2])
along('ascending', 't x', frames, t=[0, 1, 2])
along('descending', 't x', frames[::-1], t=[2, 1, 0])
along('shuffled', 'x Time', frames[[0, 2, 1]].T, 'h5netcdf', Time=[0.1, 0.3, 0.2])
along('dates', 'day x', frames[::-1], day=np.array(['2001', '2000', '1999'], 'datetime64[ns]'))
along('marked', 's x', frames[::-1], s=('s', [2, 1, 0], {'axis': 'T'}))
along('auxiliary', 'row x', frames[::-1], t=('row', [2, 1, 0]))
along('untimed', 't x', frames)
along('steps', 'step x', frames, step=[10, 20, 30])
along('one-member', 'member t x', frames[None, ::-1], t=[2, 1, 0])
along('words', 't x', frames, t=['a', 'b', 'c'])
plain('plain', u=frames[::-1], t=[2, 1, 0])
plain('half-written', u=np.r_[frames, 0 * frames], t=[1, 2, 3, 0, 0, 0])
",
    );
    let names = "ascending descending shuffled dates marked auxiliary untimed steps one-member words plain half-written";
    names
        .split(' ')
        .for_each(|file| files.assert_same(file, "latest"));
    files
        .plan("descending")
        .says("frame 1 of its 3, which has the latest time");
    assert!(!files.plan("ascending").text.contains("latest"));
}

#[test]
fn a_dimension_that_is_not_time_is_named() {
    let files = Files::new(
        "
along('members', 'member x', frames)
along('numbered', 'x member', frames.T, 'h5netcdf', member=[1, 2, 3])
along('runs', 'member t x', np.stack([frames] * 2))
along('square', 'member x', np.outer(x + 2, wave))
plain('labelled', u=frames)
with h5py.File('labelled', 'a') as file:
    file['u'].dims[0].label = 'member'
xr.Dataset({'u': (('t', 'x'), frames)}).to_netcdf('no-x')
table('first', frames[0]), table('last', frames[2])
xr.load_dataset('members').isel(member=0).to_netcdf('picked')
xr.load_dataset('members').rename(member='t').to_netcdf('renamed')
xr.load_dataset('no-x').assign_coords(x=x).to_netcdf('with-x')
",
    );
    for file in ["members", "numbered", "runs", "square", "labelled"] {
        (files.plan(file).exits(2))
            .says("the dimension `member`")
            .says("`isel(member=0)`");
    }
    files
        .plan("no-x")
        .exits(2)
        .says("no values of x")
        .says("assign_coords");
    for (cured, table) in [("picked", "first"), ("renamed", "last"), ("with-x", "last")] {
        files.assert_same(cured, table);
    }
}

#[test]
fn packed_values_are_what_netcdf4_and_xarray_read_or_are_refused() {
    let files = Files::new(
        "
packing = dict(scale_factor=2.0**-14, add_offset=-2.0)
unsigned, short = ((wave + 2) * 2**14).astype('u2'), (wave * 1000).astype('i2')
def holed(u, value):
    return np.r_[u[:5], [value], u[6:]].astype(u.dtype)
save('unsigned', unsigned.view('i2'), _Unsigned='true', **packing)
save('unsigned-bytes', (unsigned >> 8).astype('u1').view('i1'), _Unsigned='true', **packing)
save('unsigned-range', unsigned.view('i2'), -1, _Unsigned='true', valid_range=np.int16([1, -2]), **packing)
save('signed', short, _Unsigned='false', valid_range=np.int16([-1000, 1000]), **packing)
save('own-fill', holed(short, -32767), -32768, **packing)
save('unpacked-range', short, valid_range=[-2.5, 2.5], **packing)
save('byte', holed((wave * 100).astype('i1'), -127), **packing)
for name in 'unsigned unsigned-bytes unsigned-range signed own-fill unpacked-range byte'.split():
    expect(name)
for kind in 'i2 u2 i4 u4 i8 u8 f4 f8'.split():
    save('cut-' + kind, (short[:-1] + 1000).astype(kind), **packing)
save('cut-unsigned', unsigned.view('i2')[:-1], _Unsigned='true', **packing)
save('cut-unfilled', holed(short, -32767), False, **packing)
save('cut-zero', holed(unsigned, 0), 0, **packing)
save('cut-single', holed(wave.astype('f4'), -999.9), missing_value=-999.9)
save('range', holed(short, 2000), valid_range=np.int16([-1000, 1000]), **packing)
save('least', holed(wave, -9), valid_min=-1.0)
save('most', holed(wave.astype('f4'), 9), valid_max=np.float32(1))
for name in 'cut-i2 cut-u8 cut-unsigned cut-unfilled cut-zero range least most'.split():
    assert np.ma.count_masked(netCDF4.Dataset(name)['u'][:]) == 1, name
save('capital', unsigned.view('i2'), _Unsigned='True', **packing)
save('not-unsigned', unsigned, _Unsigned='false', **packing)
save('text', short, scale_factor='0.001')
save('zero', holed(wave, 0), 0)
",
    );
    for file in
        "unsigned unsigned-bytes unsigned-range signed own-fill unpacked-range byte".split(' ')
    {
        files.assert_same(file, &format!("{file}.txt"));
    }
    for kind in "i2 u2 i4 u4 i8 u8 f4 f8 unsigned unfilled zero single".split(' ') {
        (files.plan(&format!("cut-{kind}")).exits(2))
            .says("1 of the 16 values of its last u are the fill value");
    }
    for (file, words) in [
        ("range", "outside its valid range, -1000 to 1000"),
        ("least", "outside its valid range"),
        ("most", "outside its valid range"),
        ("capital", "write `true` in lower case"),
        ("not-unsigned", "readers take differently"),
        ("text", "`scale_factor` of its u is not one number"),
    ] {
        files.plan(file).exits(2).says(words);
    }
    files
        .plan("zero")
        .exits(0)
        .says("1 of 16, are read as values");
}

#[test]
fn another_encoding_is_read_or_named() {
    let files = Files::new(
        "
x = np.arange(256) / 128 - 1
wave = np.round(64 * np.cos(np.pi * x + 1)) / 64
table('table', wave)
plain('gzip', compression='gzip', u=wave), plain('lzf', compression='lzf', u=wave)
save('zlib', wave, compression='zlib'), save('zstd', wave, compression='zstd')
plain('block', {'userblock_size': 512}, u=wave), plain('long-block', {'userblock_size': 8192}, u=wave)
open('long-block', 'r+b').write(b'# x u\\n')
plain('half', u=wave.astype('f2')), plain('big-endian', u=wave.astype('>f4'))
save('classic-model', wave, format='NETCDF4_CLASSIC')
save('classic', wave, format='NETCDF3_CLASSIC'), save('cdf-5', wave, format='NETCDF3_64BIT_DATA')
",
    );
    for file in "gzip zlib block long-block half big-endian classic-model".split(' ') {
        files.assert_same(file, "table");
    }
    for filter in ["lzf", "zstd"] {
        // HDF5 reads it if this machine has the plug-in.
        match files.plan(filter) {
            ended if ended.code == Some(0) => files.assert_same(filter, "table"),
            ended => drop(ended.exits(2).says(&format!("compressed with {filter}"))),
        }
    }
    for (file, format) in [("classic", "netCDF-3"), ("cdf-5", "CDF-5")] {
        files
            .plan(file)
            .exits(2)
            .says(format)
            .says("`nccopy -k nc4`");
        let mut convert = files.0.program("nccopy");
        Process::start(convert.args(["-k", "nc4", file, "converted"]))
            .end()
            .exits(0);
        files.assert_same("converted", "table");
    }
}
