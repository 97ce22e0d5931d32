//! Calling C functions in shared libraries. `docs/outside.md` describes the descriptors.

mod descriptor;
mod marshal;
#[cfg(test)]
mod tests;

use std::error::Error as _;
use std::ffi::c_void;

use libffi::middle::{self as ffi, Arg, Cif, CodePtr, Ret};
use libloading::Library;

use crate::array::Value;
use crate::dialect::alphabet::Alphabet;
use crate::runtime::{Error, ErrorKind, Result, memory};
pub use descriptor::Descriptor;
use descriptor::{Passing, Type};
use marshal::Marshal;

pub struct Routine {
    descriptor: Descriptor,
    interface: Cif,
    address: CodePtr,
}

/// Zeroed memory that is aligned for any type. It has room past its end for a whole register or a null.
struct Buffer {
    words: Vec<u128>,
    length: usize,
}

impl Buffer {
    fn new(length: usize) -> Result<Buffer> {
        Ok(Buffer { words: memory::filled(0, length / size_of::<u128>() + 2)?, length })
    }

    fn bytes(&mut self) -> &mut [u8] {
        &mut bytemuck::cast_slice_mut(&mut self.words)[..self.length]
    }
}

fn ffi_type((passing, kind): &(Passing, Type)) -> ffi::Type {
    if *passing == Passing::Value { by_value(kind) } else { ffi::Type::pointer() }
}

fn by_value(kind: &Type) -> ffi::Type {
    match *kind {
        Type::Integer { bytes, is_signed: true } => {
            [ffi::Type::i8, ffi::Type::i16, ffi::Type::i32, ffi::Type::i64][bytes.ilog2() as usize]()
        }
        Type::Integer { bytes, .. } => {
            [ffi::Type::u8, ffi::Type::u16, ffi::Type::u32, ffi::Type::u64][bytes.ilog2() as usize]()
        }
        Type::Float { bytes: 4 } => ffi::Type::f32(),
        Type::Float { .. } => ffi::Type::f64(),
        Type::Character(encoding) => by_value(&Type::Integer { bytes: encoding.unit(), is_signed: false }),
        Type::Text { encoding, .. } => {
            ffi::Type::structure(vec![by_value(&Type::Character(encoding)); kind.size(1) / encoding.unit()])
        }
        Type::Array(ref item, count) => ffi::Type::structure(vec![by_value(item); count.unwrap_or(0)]),
        Type::Structure(ref members) => ffi::Type::structure(members.iter().map(by_value)),
    }
}

fn reason(error: &libloading::Error) -> String {
    error.source().map_or_else(|| error.to_string(), ToString::to_string)
}

/// A bare name such as `libm` is also tried as the system would spell it.
fn load(name: &str) -> Result<&'static Library> {
    let endings = if name.contains(['.', '/']) { &[""][..] } else { &["", ".so", ".so.6", ".dylib"] };
    let mut failures = Vec::new();
    for ending in endings {
        // SAFETY: none can be given for a library's own start-up code. Running it is what the user asked for.
        match unsafe { Library::new(format!("{name}{ending}").as_str()) } {
            // It is never unloaded, since what it has started or handed out may outlive any call.
            Ok(library) => return Ok(Box::leak(Box::new(library))),
            Err(error) => failures.push(reason(&error)),
        }
    }
    Err(Error::new(ErrorKind::NoLibrary, format!("the library could not be loaded: {}", failures[0])))
}

impl Routine {
    pub fn bind(descriptor: Descriptor) -> Result<Routine> {
        let Descriptor { library, routine, result, parameters, .. } = &descriptor;
        let absent = || Error::new(ErrorKind::NoComponent, format!("{library} has no routine {routine}"));
        // SAFETY: the symbol is taken only as an address.
        let symbol = unsafe { load(library)?.get::<*mut c_void>(routine.as_str()) };
        let address =
            symbol.ok().map(|symbol| *symbol).filter(|address| !address.is_null()).ok_or_else(absent)?;
        let interface = Cif::try_new(
            parameters.iter().map(ffi_type),
            result.as_ref().map_or_else(ffi::Type::void, ffi_type),
        );
        let interface =
            interface.map_err(|_| Error::definition("this machine cannot pass the descriptor's types"))?;
        Ok(Routine { interface, address: CodePtr(address), descriptor })
    }

    /// The argument has an item for each parameter. With just one parameter it may be that item itself.
    fn arguments(&self, argument: &Value) -> Result<Vec<Value>> {
        match &self.descriptor.parameters[..] {
            [] => Ok(Vec::new()),
            [(_, kind)] => {
                let holds_arrays =
                    matches!(kind, Type::Array(item, _) if matches!(**item, Type::Structure(_)));
                let is_enclosed = argument.len() == 1 && argument.depth() > 1 && !holds_arrays;
                Ok(vec![if is_enclosed { argument.item(0) } else { argument.clone() }])
            }
            all if all.len() == argument.len() && argument.rank() == 1 => Ok(argument.items().collect()),
            all => Err(Error::length(format!(
                "the routine takes {} arguments, not {}",
                all.len(),
                argument.describe()
            ))),
        }
    }

    /// Gives the routine's result and then whatever it wrote, or that alone if there is just one.
    pub fn call(&self, alphabet: &Alphabet, argument: &Value) -> Result<Option<Value>> {
        let Descriptor { packing, ref result, ref parameters, .. } = self.descriptor;
        let (marshal, mut filled) = (Marshal { alphabet, packing }, Vec::new());
        for ((passing, kind), value) in parameters.iter().zip(self.arguments(argument)?) {
            let kind = marshal.closed(kind, &value)?;
            let mut buffer = Buffer::new(kind.size(packing))?;
            if *passing != Passing::Out {
                marshal.put(&kind, &value, buffer.bytes())?;
            }
            filled.push((*passing, kind, buffer));
        }
        let pointers: Vec<*mut u128> =
            filled.iter_mut().map(|(.., buffer)| buffer.words.as_mut_ptr()).collect();
        let passed: Vec<Arg<'_>> = (filled.iter().zip(&pointers))
            .map(
                |((passing, _, buffer), pointer)| {
                    if *passing == Passing::Value { Arg::new(&buffer.words[..]) } else { Arg::new(pointer) }
                },
            )
            .collect();
        let returned_size = |(passing, kind): &(Passing, Type)| {
            if *passing == Passing::Value { kind.size(packing) } else { size_of::<usize>() }
        };
        let mut returned = Buffer::new(result.as_ref().map_or(0, returned_size))?;
        // SAFETY: each buffer holds its parameter's type and outlives the call. That the routine has
        // these types is the descriptor's claim, which nothing can check.
        unsafe { self.interface.call_return_into(self.address, &passed, Ret::new(&mut returned.words[..])) };
        let mut results = match result {
            Some((Passing::Value, kind)) => vec![marshal.take(kind, returned.bytes())?],
            Some((_, kind)) => {
                vec![pointed_at(marshal, kind, bytemuck::pod_read_unaligned(returned.bytes()))?]
            }
            None => Vec::new(),
        };
        for (_, kind, buffer) in filled.iter_mut().filter(|(passing, ..)| passing.comes_back()) {
            results.push(marshal.take(kind, buffer.bytes())?);
        }
        if results.len() <= 1 { Ok(results.pop()) } else { Value::vector(results).map(Some) }
    }
}

/// What a routine's result points to. A null pointer gives an empty vector.
fn pointed_at(marshal: Marshal<'_>, kind: &Type, address: usize) -> Result<Value> {
    if address == 0 {
        return Ok(Value::zilde());
    }
    // SAFETY: the descriptor claims that this type lies there, and a string is read only as far as its end.
    let bytes = |start: usize, length: usize| unsafe {
        std::slice::from_raw_parts(std::ptr::with_exposed_provenance::<u8>(address + start), length)
    };
    let length = match *kind {
        Type::Text { is_counted: true, .. } => 1 + usize::from(bytes(0, 1)[0]),
        Type::Text { encoding, units, .. } => {
            let unit = encoding.unit();
            (0..units.unwrap_or(usize::MAX))
                .take_while(|at| bytes(at * unit, unit).iter().any(|&byte| byte != 0))
                .count()
                * unit
        }
        _ => kind.size(marshal.packing),
    };
    memory::check(length).and_then(|()| marshal.take(kind, bytes(0, length)))
}
