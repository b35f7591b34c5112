//! The bytes that stand for a fact in the digest. Stored digests depend on every line here.
//!
//! Numbers are little-endian at their full width. Text and lists follow their length, as a `u32`.
//! An option follows a byte that says whether it is there, and a variant is its position, as one
//! byte. A fact itself starts with the name of its kind, as text. Fields follow each other without
//! their names, and one that the log leaves out at its default has no bytes at all. Encoders with
//! variable-length numbers took a sixth of a whole run.

use std::fmt;

use serde::ser::{self, Impossible, Serialize, Serializer};

/// Hashing is quickest in pieces of at least this size.
const PIECE_BYTES: usize = 1 << 14;
/// Whole pieces are hashed after each fact and each item of a list, so this much is never filled.
const ROOM_BYTES: usize = 2 * PIECE_BYTES;
/// Text is taken this much at a time.
const STRIDE_BYTES: usize = 32;

/// Bytes on their way into a hash.
///
/// They wait in an array that no index can overrun, so that writing a number has no branch and is
/// small enough to be inlined everywhere. With a `Vec` the digest took twice as long.
#[derive(Clone, Debug)]
pub(crate) struct Encoding {
    waiting: [u8; ROOM_BYTES + STRIDE_BYTES],
    length: usize,
    hasher: blake3::Hasher,
}

impl Default for Encoding {
    fn default() -> Self {
        Self { waiting: [0; _], length: 0, hasher: blake3::Hasher::new() }
    }
}

type Encoded<T = ()> = Result<T, fmt::Error>;

impl Encoding {
    /// Adds a value.
    #[inline]
    pub(crate) fn add(&mut self, value: &(impl Serialize + ?Sized)) -> Encoded {
        value.serialize(&mut *self)?;
        self.make_room();
        Ok(())
    }

    /// The hash of all that has been added.
    pub(crate) fn hash(&self) -> blake3::Hash {
        self.hasher.clone().update(&self.waiting[..self.length]).finalize()
    }

    #[inline(always)]
    fn make_room(&mut self) {
        if self.length >= PIECE_BYTES {
            self.hash_piece();
        }
    }

    #[cold]
    fn hash_piece(&mut self) {
        assert!(self.length < ROOM_BYTES, "a fact has too many fields to be hashed");
        self.hasher.update(&self.waiting[..PIECE_BYTES]);
        self.waiting.copy_within(PIECE_BYTES..self.length, 0);
        self.length -= PIECE_BYTES;
    }

    /// Takes no more than a stride.
    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) -> Encoded {
        let length = self.length;
        self.waiting[length % ROOM_BYTES..][..bytes.len()].copy_from_slice(bytes);
        self.length = length + bytes.len();
        Ok(())
    }

    #[inline(never)]
    fn put_long(&mut self, bytes: &[u8]) -> Encoded {
        bytes.chunks(STRIDE_BYTES).try_for_each(|stride| {
            self.make_room();
            self.put(stride)
        })
    }

    #[inline(always)]
    fn after_variant(&mut self, position: u32) -> Encoded<&mut Self> {
        self.put(&[u8::try_from(position).map_err(|_| fmt::Error)?]).map(|()| self)
    }
}

macro_rules! numbers {
    ($($method:ident $type:ty),+) => {$(
        #[inline(always)]
        fn $method(self, number: $type) -> Encoded {
            self.put(&number.to_le_bytes())
        }
    )+};
}

impl Serializer for &mut Encoding {
    type Ok = ();
    type Error = fmt::Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Impossible<(), fmt::Error>;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    numbers! {
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64,
        serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64,
        serialize_f32 f32, serialize_f64 f64
    }

    #[inline(always)]
    fn serialize_bool(self, is_so: bool) -> Encoded {
        self.put(&[is_so.into()])
    }

    #[inline(always)]
    fn serialize_char(self, letter: char) -> Encoded {
        self.serialize_u32(letter.into())
    }

    #[inline(always)]
    fn serialize_str(self, text: &str) -> Encoded {
        self.serialize_bytes(text.as_bytes())
    }

    #[inline(always)]
    fn serialize_bytes(self, bytes: &[u8]) -> Encoded {
        self.serialize_u32(bytes.len() as u32)?;
        if bytes.len() <= STRIDE_BYTES { self.put(bytes) } else { self.put_long(bytes) }
    }

    #[inline(always)]
    fn serialize_none(self) -> Encoded {
        self.put(&[0])
    }

    #[inline(always)]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Encoded {
        value.serialize(self.after_variant(1)?)
    }

    #[inline(always)]
    fn serialize_unit(self) -> Encoded {
        Ok(())
    }

    #[inline(always)]
    fn serialize_unit_struct(self, _: &str) -> Encoded {
        Ok(())
    }

    #[inline(always)]
    fn serialize_unit_variant(self, _: &str, position: u32, _: &str) -> Encoded {
        self.after_variant(position).map(drop)
    }

    #[inline(always)]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Encoded {
        value.serialize(self)
    }

    #[inline(always)]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        position: u32,
        _: &str,
        value: &T,
    ) -> Encoded {
        value.serialize(self.after_variant(position)?)
    }

    #[inline(always)]
    fn serialize_seq(self, length: Option<usize>) -> Encoded<Self> {
        self.serialize_u32(length.ok_or(fmt::Error)? as u32).map(|()| self)
    }

    #[inline(always)]
    fn serialize_tuple(self, _: usize) -> Encoded<Self> {
        Ok(self)
    }

    #[inline(always)]
    fn serialize_tuple_struct(self, _: &str, _: usize) -> Encoded<Self> {
        Ok(self)
    }

    #[inline(always)]
    fn serialize_tuple_variant(self, _: &str, position: u32, _: &str, _: usize) -> Encoded<Self> {
        self.after_variant(position)
    }

    #[inline(always)]
    fn serialize_map(self, _: Option<usize>) -> Encoded<Self::SerializeMap> {
        Err(fmt::Error)
    }

    #[inline(always)]
    fn serialize_struct(self, _: &str, _: usize) -> Encoded<Self> {
        Ok(self)
    }

    #[inline(always)]
    fn serialize_struct_variant(self, _: &str, position: u32, _: &str, _: usize) -> Encoded<Self> {
        self.after_variant(position)
    }

    #[inline(always)]
    fn is_human_readable(&self) -> bool {
        false
    }
}

impl ser::SerializeSeq for &mut Encoding {
    type Ok = ();
    type Error = fmt::Error;

    #[inline(always)]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, item: &T) -> Encoded {
        self.add(item)
    }

    #[inline(always)]
    fn end(self) -> Encoded {
        Ok(())
    }
}

macro_rules! compounds {
    ($($compound:ident $method:ident($($key:ty)?),)+) => {$(
        impl ser::$compound for &mut Encoding {
            type Ok = ();
            type Error = fmt::Error;

            #[inline(always)]
            fn $method<T: Serialize + ?Sized>(&mut self, $(_: $key,)? value: &T) -> Encoded {
                value.serialize(&mut **self)
            }

            #[inline(always)]
            fn end(self) -> Encoded {
                Ok(())
            }
        }
    )+};
}

compounds! {
    SerializeTuple serialize_element(),
    SerializeTupleStruct serialize_field(),
    SerializeTupleVariant serialize_field(),
    SerializeStruct serialize_field(&'static str),
    SerializeStructVariant serialize_field(&'static str),
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terms::Place;
    use crate::{BerthId, Fact, Id, VesselId};

    #[test]
    fn a_fact_has_these_bytes_for_ever() {
        let (vessel, to) = (VesselId::from_index(2), Place::Berth(BerthId::from_index(6)));
        let arrives = windmoor_engine::Time::from_unix_s(258);
        let mut encoding = Encoding::default();
        encoding.add(&Fact::Departed { vessel, to, arrives, towing: None }).unwrap();
        let bytes = b"\x08\0\0\0departed\x03\0\0\0\x01\x07\0\0\0\x02\x01\0\0\0\0\0\0\0";
        assert_eq!(encoding.hash(), blake3::hash(bytes));
    }

    #[test]
    fn text_and_lists_may_be_longer_than_the_room() {
        let (text, list) = ("é".repeat(ROOM_BYTES), vec![7_u8; 3 * ROOM_BYTES + 1]);
        let mut encoding = Encoding::default();
        encoding.add(&(&text, &list)).unwrap();
        let length = |of: usize| (of as u32).to_le_bytes();
        let bytes = [&length(text.len()), text.as_bytes(), &length(list.len()), &list].concat();
        assert_eq!(encoding.hash(), blake3::hash(&bytes));
    }
}
